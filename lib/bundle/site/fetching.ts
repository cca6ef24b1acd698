import { chooses, type Helpers } from '../helpers';
import { FETCH } from './links';

/** Before a specifier, it tells the library of a production build that this `import()` is of a file in the site. */
export const SPLIT_AT = '\0split ';

/** Gives the code for the namespace of a specifier, or of the variable `id`. */
export type NamespaceOf = (id?: string) => string;

/** Makes the code wait for the module's files, so that it gives a promise. */
export function afterFetching(
  namespaceOf: NamespaceOf,
  imported: string[],
  helpers: Helpers,
  production: boolean,
): NamespaceOf {
  const load = (id: string): string => {
    const namespace = production ? `import(${JSON.stringify(SPLIT_AT + id)})` : namespaceOf(id);
    return `require(${JSON.stringify(FETCH + id)}).then(() => ${namespace})`;
  };
  return (id) => {
    if (id !== undefined) return load(id);
    // `namespaceOf` declares helpers, which is too late once they are being written.
    const loads = new Map(imported.map((known) => [known, load(known)]));
    return `${helpers.use(
      'fetch',
      chooses(imported, (known) => loads.get(known) as string, 'require(id)'),
    )}(id)`;
  };
}
