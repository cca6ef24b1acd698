import type { Script } from '../../detect/script/script';
import type { Edit } from '../../edits';
import { commentsOf } from '../../detect/script/parse';
import { scopeOf } from '../../detect/script/scopes';
import type { CompilerOptions } from '../../resolve/tsconfig-file';

export type JsxSettings =
  | { runtime: 'automatic'; importSource?: string; development: boolean }
  | { runtime: 'classic'; pragma?: string; pragmaFrag?: string };

const PRAGMA =
  /(?<=^\/[/*][\s*]{0,200}|\n[ \t]{0,200}\*?[ \t]{0,200}|@jsx\w{0,20} \S{1,200} )@(jsx(?:Frag|Runtime|ImportSource)?)[ \t]+([^\s*]+)/g;

/** The pragmas in a script's comments, and the edits that hide them: each compiler has its own idea of what counts. */
export function pragmasOf(script: Script): { pragmas: Map<string, string>; edits: Edit[] } {
  const { source, dialect } = script;
  const pragmas = new Map<string, string>();
  const edits: Edit[] = [];
  for (const { start, end } of dialect.jsx && source.includes('@jsx') ? commentsOf(script) : []) {
    const comment = source.slice(start, end);
    for (const [, name, value] of comment.matchAll(PRAGMA)) pragmas.set(name, value);
    for (let at = -1; (at = comment.indexOf('@jsx', at + 1)) >= 0;)
      edits.push({ start: start + at, end: start + at + 1, text: ' ' });
  }
  return { pragmas, edits };
}

function bindsReact(script: Script): boolean {
  if (!script.source.includes('React')) return false;
  const { edges } = script.edges(true);
  if (edges.some(({ names }) => names?.some(({ as }) => as === 'React'))) return true;
  if (!edges.some(({ kind }) => kind === 'require')) return false;
  let found = false;
  script.tree().walk(({ type }, ancestors) => {
    found ||= /^JSX(?:Element|Fragment)$/.test(type) && scopeOf('React', ancestors) !== undefined;
  });
  return found;
}

/** A bundle has to run, so JSX cannot be left as it is. A pragma beats a default, but not a setting of the runtime. */
export function jsxSettings(script: Script, options: CompilerOptions, pragmas: Map<string, string>): JsxSettings {
  const setting = (pragma: string, option: string): string | undefined =>
    pragmas.get(pragma) ?? (options[option] as string | undefined);
  const inNamespace = (name: string): string | undefined =>
    options.reactNamespace ? `${options.reactNamespace}.${name}` : undefined;
  const pragma = setting('jsx', 'jsxFactory') ?? inNamespace('createElement');
  let automatic: boolean;
  if (pragmas.has('jsxRuntime')) automatic = pragmas.get('jsxRuntime') === 'automatic';
  else if (options.jsx?.startsWith('react-jsx') || pragmas.has('jsxImportSource')) automatic = true;
  // A file that imports React and has no setting was written for the classic runtime, which every version has.
  else automatic = options.jsx !== 'react' && !pragma && !(options.jsx === undefined && bindsReact(script));
  return automatic
    ? {
        runtime: 'automatic',
        importSource: setting('jsxImportSource', 'jsxImportSource'),
        development: options.jsx === 'react-jsxdev',
      }
    : { runtime: 'classic', pragma, pragmaFrag: setting('jsxFrag', 'jsxFragmentFactory') ?? inNamespace('Fragment') };
}
