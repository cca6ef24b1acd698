import path from 'node:path';
import { OutputFolder } from '../assets/output';
import { MANIFEST, refuseForeignManifest } from '../assets/publish';
import { nodeZlib } from '../libraries';
import { printable } from '../messages';
import { commonFolder, encodePath } from '../paths';
import { SiteBuild, checkBundleOptions } from '../site/build';
import type { OutputFile } from '../site/outputs';
import { usageError } from '../spelling';
import { runCommand, type Session } from './command';
import { OUTPUT_FLAG } from './flags';
import { uninterrupted } from './signals';
import { LOWERING_FLAGS, checkLoweringFlags } from './walk-command';
import { WALK_FLAGS, prepareProcess, walkOptions } from './walk-flags';

/** A map becomes a file beside its own, as in `gulp.dest` with `sourcemaps: '.'`. */
function withMapFile({ name, contents, map }: OutputFile): OutputFile[] {
  if (!map) return [{ name, contents }];
  const link = `# sourceMappingURL=${encodePath(path.posix.basename(name))}.map`;
  const comment = name.endsWith('.css') ? `/*${link} */\n` : `//${link}\n`;
  return [
    { name: `${name}.map`, contents: Buffer.from(JSON.stringify(map)) },
    { name, contents: Buffer.concat([contents, Buffer.from(comment)]) },
  ];
}

function sizesOf(files: OutputFile[], out: string): string {
  const kilobytes = ({ length }: Buffer): string => `${(length / 1000).toFixed(2)} kB`.padStart(12);
  const names = files.map(({ name }) => printable(path.join(out, name)));
  const width = names.reduce((most, { length }) => Math.max(most, length), 0);
  const lines = files.map(
    ({ contents }, index) =>
      `${names[index].padEnd(width)}${kilobytes(contents)}${kilobytes(nodeZlib().gzipSync(contents))} gzipped\n`,
  );
  return lines.sort().join('');
}

async function run({ options: given, operands, host, output }: Session): Promise<void> {
  const out = given.out as string | undefined;
  if (operands.length === 0 || operands.includes('-')) throw usageError('Name at least one page or script');
  if (!out) throw usageError('Name the folder to write to, with --out');
  const options = walkOptions({ ...given, commonjs: true });
  checkLoweringFlags(options);
  checkBundleOptions(options);
  prepareProcess(options);
  const paths = operands.map((name) => path.resolve(options.basedir ?? '.', name));
  const base = given.basePath
    ? path.resolve(given.basePath as string)
    : commonFolder(paths.map((file) => path.dirname(file)));
  const build = new SiteBuild(
    paths.map((file) => ({ file, base })),
    options,
    host,
  );
  const files = (await build.run()).flatMap(withMapFile);
  const folder = new OutputFolder(out, [...build.sources, ...Object.keys(require.cache)]);
  const targets = files.map(({ name }, index) => folder.claim(name, `${name} (${index + 1})`));
  refuseForeignManifest(path.join(out, MANIFEST));
  await uninterrupted(() => folder.write(files.map(({ contents }, index) => [targets[index], contents])));
  output.write(sizesOf(files, out));
}

runCommand({
  name: 'module-bundle',
  usage: `Usage: module-bundle [pages and scripts] --out DIR [options]

Builds a site: its scripts, stylesheets, workers, assets and pages. Prints each file with its size.

  module-bundle src/index.html src/admin/index.html --out dist --production --hash`,
  flags: {
    output: { ...OUTPUT_FLAG, short: undefined, help: 'write the list of files to this file' },
    out: { type: 'text', short: 'o', value: 'DIR', help: 'write the site here, with manifest.json' },
    hash: { type: 'switch', help: 'name every file but the pages by its content' },
    inline: { type: 'number', value: 'BYTES', help: 'make data URIs of assets up to this size' },
    css: { type: 'text', value: 'NAME', help: 'join all imported stylesheets into this one file' },
    basePath: {
      type: 'text',
      value: 'DIR',
      help: "the folder that names start from (default: the entries' common folder)",
    },
    baseUrl: { type: 'text', value: 'URL', help: 'the address of --out on the server (default: relative addresses)' },
    literals: { type: 'switch', help: 'also copy the files that string literals name' },
    external: { type: 'list', value: 'URL', help: 'leave alone this address and all under it; * is any text' },
    ...LOWERING_FLAGS,
    commonjs: { type: 'switch', help: 'always on' },
    ...WALK_FLAGS,
  },
  run,
});
