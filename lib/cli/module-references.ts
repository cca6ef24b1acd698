import { Project } from '../resolve/project';
import { usageError } from '../spelling';
import { ReferenceCollector, type ReferenceOptions, type ReferenceRow } from '../streams/references';
import { runCommand, type Session } from './command';
import { NDJSON_FLAG } from './flags';
import { ROW_INPUT_FLAGS, inputRows } from './row-input';
import { walkOptions } from './walk-flags';

async function* asJson(rows: AsyncIterable<ReferenceRow>): AsyncGenerator<object> {
  for await (const row of rows)
    yield Buffer.isBuffer(row.source) ? { ...row, source: row.source.toString('base64'), encoding: 'base64' } : row;
}

async function run(session: Session): Promise<void> {
  const { readMode = 'text', filter, concat, ndjson, ...rest } = session.options;
  if (readMode !== 'text' && readMode !== 'binary' && readMode !== 'none')
    throw usageError('--read-mode must be text, binary or none');
  if (concat && (readMode === 'none' || ndjson))
    throw usageError('--concat prints sources, so it cannot go with --read-mode none or --ndjson');
  const walk = walkOptions(rest);
  const project = new Project(walk);
  const collector = new ReferenceCollector(
    { ...rest, filter, readMode: readMode !== 'none' && readMode } as ReferenceOptions,
    session.host,
    project.tree,
  );
  for await (const row of inputRows(session, session.operands, walk, { project })) collector.add(row);
  if (!concat) return session.output.writeRows(asJson(collector.rows()), ndjson);

  // Joined text has no end mark, so nothing is printed until every file has been read.
  const sources: (string | Buffer)[] = [];
  for await (const { id, source } of collector.rows()) {
    session.output.spare(id);
    if (source) sources.push(typeof source === 'string' && !/[\n\r]$/.test(source) ? `${source}\n` : source);
  }
  for (const source of sources) session.output.write(source);
}

runCommand({
  name: 'module-references',
  usage: `Usage: module-references [files] [options]

Prints a row for each file that require('static-reference')(...) names, in the order in which the modules run.
Walks the entry files, or reads rows from standard input.

  module-deps main.js | module-references --filter 'css && !mobile' --concat > app.css`,
  flags: {
    filter: { type: 'list', short: 'f', value: 'EXPR', help: 'keep references whose keywords pass; && || ! == != ( )' },
    readMode: { type: 'text', value: 'MODE', help: 'text (the default), binary or none' },
    concat: { type: 'switch', help: 'print the sources joined instead of rows' },
    ndjson: NDJSON_FLAG,
    referencePackage: { type: 'text', value: 'NAME', help: 'the package whose calls are annotations' },
    ...ROW_INPUT_FLAGS,
  },
  run,
});
