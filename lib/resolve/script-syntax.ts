// The two questions by which a lookup chooses between the files that a package offers.
import { readText } from '../files/read';
import { isModuleByName } from '../languages/javascript';
import { Source } from '../languages/source';
import { languageOf } from '../languages/table';
import { acorn } from '../libraries';

export function isEsModule(file: string): boolean {
  try {
    return isModuleByName(file) || new Source(readText(file), languageOf(file)).detect().format === 'esm';
  } catch {
    // The walk reports it if the file is used.
    return false;
  }
}

function isEs5(file: string): boolean {
  try {
    const { body } = acorn().parse(readText(file), { ecmaVersion: 5, allowReturnOutsideFunction: true });
    // Some packages leave a `main` that only throws, to send old tools away.
    return body.length > 0 && !body.some(({ type }) => type === 'ThrowStatement');
  } catch {
    return false;
  }
}

/** Some packages keep a `main` for old engines, and give newer syntax to whoever reads `exports`. */
export function keepsEs5(main: string | undefined, exported: string): boolean {
  return main !== undefined && main !== exported && !isEs5(exported) && isEs5(main);
}
