import { breakable, button, element } from './dom';

const PAGE_LENGTH = 50;

/** A titled list that makes its rows a page at a time. */
export function list<T>(title: string, listed: T[], rowOf: (item: T) => Node, pageLength = PAGE_LENGTH): HTMLElement {
  const items = element('ul', '');
  const addPage = (): void => {
    const first = items.childElementCount;
    const page = listed.slice(first, first + (first === 0 ? pageLength : PAGE_LENGTH));
    items.append(...page.map((item) => element('li', '', rowOf(item))));
    more.hidden = items.childElementCount === listed.length;
    if (first > 0) items.children[first].querySelector('button')?.focus();
  };
  const more = button('more', addPage, 'Show more');
  addPage();
  const heading = element('h3', '', title, element('small', '', ` ${listed.length.toLocaleString('en')}`));
  const section = element('section', '', heading, listed.length > 0 ? items : element('p', 'quiet', 'None'), more);
  section.setAttribute('aria-label', title);
  return section;
}

/** A path with its last part stressed, a note at its right, and perhaps a line of code below. */
export function row(path: string, note: string, press: () => void, code = ''): HTMLElement {
  const slash = path.lastIndexOf('/', path.length - 2) + 1;
  const name = element(
    'span',
    'path',
    element('span', 'quiet', ...breakable(path.slice(0, slash))),
    element('span', 'name', path.slice(slash)),
  );
  return button('row', press, name, element('small', '', note), code && element('code', '', code));
}
