import { withoutEscapes } from '../detect/script/names';

/** Writes a function declaration under the name that it is given. */
export type Helper = (name: string) => string;

export function declares(parametersAndBody: string): Helper {
  const text = parametersAndBody.replace(/\s*\n\s*/g, ' ');
  return (name) => `function ${name}${text}`;
}

/** A function of `id` with a case for each of some strings, which are read when it is written. */
export function chooses(ids: Iterable<string>, valueOf: (id: string) => string, otherwise: string): Helper {
  return (name) => {
    const cases = Array.from(ids, (id) => `case ${JSON.stringify(id)}: return ${valueOf(id)};`);
    return `function ${name}(id) { switch (id) { ${cases.join(' ')} } return ${otherwise}; }`;
  };
}

/** The names and functions that are added to one file. They stand outside its scope, so it may declare `Object` or `require`. */
export class Helpers {
  private knownPrefix?: string;
  private readonly declarations = new Map<string, Helper>();
  private readonly loaded = new Set<string>();
  private readonly texts: string[];

  /** No name that is added occurs anywhere in these texts. */
  constructor(...texts: string[]) {
    this.texts = texts;
  }

  get isEmpty(): boolean {
    return this.declarations.size === 0;
  }

  copy(): Helpers {
    const other = new Helpers(...this.texts);
    for (const [stem, helper] of this.declarations) if (stem !== 'load') other.use(stem, helper);
    if (this.declarations.has('load')) other.loaderOf(this.loaded);
    return other;
  }

  name(stem: string): string {
    if (this.knownPrefix === undefined) {
      const texts = this.texts.map((text) => (text.includes('\\u') ? withoutEscapes(text) : text));
      this.knownPrefix = '_$';
      for (let count = 1; texts.some((text) => text.includes(this.knownPrefix ?? '')); count++)
        this.knownPrefix = `_${count}$`;
    }
    return this.knownPrefix + stem;
  }

  /** Declares a helper once, and gives its name. */
  use(stem: string, helper: Helper): string {
    if (!this.declarations.has(stem)) this.declarations.set(stem, helper);
    return this.name(stem);
  }

  /** The bundle's `require`, with each of these specifiers spelled out: tools after ours rewrite only literal calls. */
  loaderOf(ids: Iterable<string>): string {
    for (const id of ids) this.loaded.add(id);
    return this.use(
      'load',
      chooses(this.loaded, (id) => `require(${JSON.stringify(id)})`, 'require.call(null, id)'),
    );
  }

  toString(): string {
    return Array.from(this.declarations, ([stem, helper]) => helper(this.name(stem))).join('\n');
  }
}
