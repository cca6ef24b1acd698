// `new URL(path, import.meta.url)` in a site, rewritten to the address of the file's copy or bundle.
import type { AnyNode, NewExpression } from 'acorn';
import { isImportMeta, isName, stringOf } from '../../detect/script/nodes';
import { alternativesOf } from '../../detect/script/patterns';
import type { Script } from '../../detect/script/script';
import { insertion, type Edit } from '../../edits';
import { isLocalUrl, isPathSpecifier, namesFolder } from '../../paths';
import { chooses, type Helpers } from '../helpers';
import type { ScriptFile } from '../types';
import { ADDRESS, BASE } from './links';

/** The URLs that an expression may give, if they are all known. */
function urlsOf(address: AnyNode, { project }: ScriptFile): string[] | undefined {
  const urls: string[] = [];
  for (const parts of alternativesOf(address)) {
    const [head] = parts;
    if (!isLocalUrl(head)) return undefined;
    if (parts.length === 1) {
      if (namesFolder(head)) return undefined;
      urls.push(head);
      continue;
    }
    const added = isPathSpecifier(head) ? '' : './';
    const matches = head.includes('/') && project.matches({ type: 'template', parts: parts.with(0, added + head) });
    if (!matches) return undefined;
    urls.push(...matches.map(({ id }) => id.slice(added.length)));
  }
  return urls;
}

/** A worker's bundle is a plain script, which as a module would be strict all through. */
function workerTypeEdits(url: NewExpression, starter: AnyNode | undefined): Edit[] {
  if (starter?.type !== 'NewExpression' || starter.arguments[0] !== url) return [];
  const options = starter.arguments[1];
  const properties = options?.type === 'ObjectExpression' ? options.properties : [];
  return properties.flatMap((property) =>
    property.type === 'Property' &&
    (isName(property.key, 'type') || stringOf(property.key) === 'type') &&
    stringOf(property.value) === 'module'
      ? { start: property.value.start, end: property.value.end, text: '"classic"' }
      : [],
  );
}

export function serveAddresses(
  input: ScriptFile,
  script: Script,
  helpers: Helpers,
): { script: Script; addresses: string[] } {
  if (input.unparsed || !script.source.includes('URL') || !script.mayUse('importMeta'))
    return { script, addresses: [] };
  const addresses = new Set<string>();
  const workers = new Set(input.found.edges.flatMap(({ id, kind }) => (kind === 'worker' && id[0] !== '/' ? id : [])));
  const lookUp = chooses(addresses, (url) => `require(${JSON.stringify(ADDRESS + url)})`, 'id');
  const edits: Edit[] = [];
  script.tree().walk((node, ancestors) => {
    if (node.type !== 'NewExpression' || !isName(node.callee, 'URL')) return;
    const [address, base] = node.arguments;
    const urls = isImportMeta(base, 'url') && urlsOf(address, input);
    if (!urls) return;
    for (const url of urls) addresses.add(url);
    const baseOf = helpers.use('base', (name) => `function ${name}() { return require("${BASE}"); }`);
    edits.push(
      insertion(address.start, `${helpers.use('address', lookUp)}(`),
      insertion(address.end, ')'),
      { start: base.start, end: base.end, text: `${baseOf}()` },
      ...(urls.every((url) => workers.has(url)) ? workerTypeEdits(node, ancestors.at(-2)) : []),
    );
  });
  return { script: script.edited(edits), addresses: [...addresses] };
}
