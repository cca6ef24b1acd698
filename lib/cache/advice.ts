// What to write in place of a function that cannot be identified.
import { fileURLToPath } from 'node:url';
import { nodeInspector } from '../libraries';
import { installedPackageOf, relativeSlashed } from '../paths';

const HOLDER = 'depstreamFunction';

/** Only the engine knows which file a function comes from. */
function fileOf(given: unknown): string | undefined {
  try {
    const session = new (nodeInspector().Session)();
    const urls = new Map<string, string>();
    let scriptId = '';
    session.connect();
    try {
      Object.defineProperty(globalThis, HOLDER, { value: given, configurable: true });
      session.on('Debugger.scriptParsed', ({ params }) => urls.set(params.scriptId, params.url));
      // A session in its own thread answers at once.
      session.post('Debugger.enable');
      session.post('Runtime.evaluate', { expression: HOLDER }, (_error, { result: { objectId = '' } }) =>
        session.post('Runtime.getProperties', { objectId, ownProperties: true }, (_failure, properties) => {
          const location = properties?.internalProperties?.find(({ name }) => name === '[[FunctionLocation]]');
          scriptId = location?.value?.value.scriptId;
        }),
      );
    } finally {
      Reflect.deleteProperty(globalThis, HOLDER);
      session.disconnect();
    }
    const url = urls.get(scriptId);
    return url?.startsWith('file:') ? fileURLToPath(url) : url;
  } catch {
    return undefined;
  }
}

/** `value` is the transform itself, or something in its options. */
export function adviceFor(
  value: unknown,
  transform: unknown,
  { basedir, isPlugin }: { basedir: string; isPlugin: boolean },
): string {
  if (value !== transform)
    return 'give plain options, with a module by its name, or set a cacheKey property on the function';
  const line = (name: string, options = ''): string => {
    const words = `'${name}'${options && `, ${options}`}`;
    return isPlugin ? `.transform(${words})` : `transform: [${options ? `[${words}]` : words}]`;
  };
  const otherwise = 'or set a cacheKey property on the function';
  const file = fileOf(value);
  const installed = file && installedPackageOf(file)?.name;
  if (installed) return `write ${line(installed, 'options')} with the options that you gave it, ${otherwise}`;
  if (!file || file in require.cache || file === process.argv[1])
    return `export it from a module of its own and write ${line('./that-module.js')}, ${otherwise}`;
  const name = relativeSlashed(basedir, file).replace(/^(?!\.\.\/)/, './');
  return `write ${line(name)}, with the function as that module's default export, ${otherwise}`;
}
