import { AssetCollector, type AssetRow, type AssetStreamOptions } from '../assets/collector';
import { publish, type PublishOptions } from '../assets/publish';
import { Project } from '../resolve/project';
import { usageError } from '../spelling';
import { runCommand, type Session } from './command';
import { NDJSON_FLAG, OUTPUT_FLAG } from './flags';
import { ROW_INPUT_FLAGS, inputRows } from './row-input';
import { uninterrupted } from './signals';
import { walkOptions } from './walk-flags';

async function run(session: Session): Promise<void> {
  const { options, operands, report, output } = session;
  for (const name of ['hash', 'css'])
    if (options[name] && options.out === undefined) throw usageError(`--${name} needs --out`);
  const walk = walkOptions({ all: !options.follow, ...options });
  const project = new Project(walk);
  const collector = new AssetCollector(
    { ...walk, basePath: options.basePath ?? walk.basedir } as AssetStreamOptions,
    (warning) => report.note(warning),
    project.tree,
  );
  if (options.external) walk.filter = (id) => !collector.isExternal(id);
  for await (const row of inputRows(session, operands, walk, { project })) collector.add(row);
  if (options.css) await collector.compile();
  const rows: AssetRow[] = [];
  for await (const row of collector.rows()) rows.push(row);
  for (const file of [...collector.sources, ...rows.map((row) => row.file)]) output.spare(file);
  const published = await uninterrupted(() => publish(rows, collector, options as PublishOptions));
  await output.writeRows(published, options.ndjson);
}

runCommand({
  name: 'module-assets',
  usage: `Usage: module-assets [files] [options]

Prints a row for each image, font or other asset that the files use, and copies them with --out.
Walks the entry files with every kind of edge, or reads rows from standard input.

  module-deps main.js | module-references --filter css | module-assets --out dist --hash --css app.css`,
  flags: {
    output: { ...OUTPUT_FLAG, short: undefined },
    out: { type: 'text', short: 'o', value: 'DIR', help: 'copy the assets here and write manifest.json' },
    hash: { type: 'switch', help: 'put a content hash in the names of the copies' },
    inline: { type: 'number', value: 'BYTES', help: 'make data URIs of assets up to this size' },
    css: { type: 'text', value: 'NAME', help: 'compile and join the stylesheets into this file, with url() rewritten' },
    basePath: { type: 'text', value: 'DIR', help: 'the folder that names and addresses start from' },
    baseUrl: { type: 'text', value: 'URL', help: 'the address of that folder, or of --out, on the server' },
    literals: { type: 'switch', help: 'also take string literals that name an existing file' },
    external: { type: 'list', value: 'URL', help: 'leave alone this address and all under it; * is any text' },
    ndjson: NDJSON_FLAG,
    ...ROW_INPUT_FLAGS,
  },
  run,
});
