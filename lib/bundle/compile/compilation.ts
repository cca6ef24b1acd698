import type { Script } from '../../detect/script/script';
import type { Edit } from '../../edits';
import { importsKeptBy, type CompilerOptions } from '../../resolve/tsconfig-file';
import type { ScriptFile } from '../types';
import { ambientEnumEdits, enumEdits } from './enums';
import { jsxSettings, pragmasOf, type JsxSettings } from './jsx';

/** A script, and what every compiler is told about it. */
export interface Compilation {
  file: string;
  script: Script;
  /** To be made before a compiler sees the text. */
  edits: Edit[];
  isModule: boolean;
  options: CompilerOptions;
  jsx?: JsxSettings;
  /** Fields are defined, as in JavaScript, and not assigned in the constructor. */
  definesFields: boolean;
  /** An import stays even if no value uses it. */
  keepsImports: boolean;
}

const OLD_TARGET = /^es(?:[356]|201\d|202[01])$/i;

export function compilationOf(
  { file, project }: Pick<ScriptFile, 'file' | 'project'>,
  script: Script,
  isModule: boolean,
): Compilation {
  const { plain, jsx } = script.dialect;
  const options = project.compilerOptions();
  const { pragmas, edits } = pragmasOf(script);
  return {
    file,
    script,
    edits: [...edits, ...enumEdits(script), ...ambientEnumEdits(script)],
    isModule,
    options,
    jsx: jsx ? jsxSettings(script, options, pragmas) : undefined,
    definesFields: plain || Boolean(options.useDefineForClassFields ?? !OLD_TARGET.test(String(options.target))),
    keepsImports: plain || importsKeptBy(options) === 'names',
  };
}
