import path from 'node:path';
import { setOwn } from '../collections';
import { unplacedEdge } from '../policy';
import { adopt, failure, messageOf, type DepstreamError } from '../errors';
import { isPathSpecifier } from '../paths';
import { Resolver } from '../resolve/resolver';
import { shimFor } from '../resolve/script';
import type { Warning } from '../types';
import type { WalkContext } from './context';
import type { Entry } from './inputs';
import { targetOf, type Linker, type Outcome } from './linker';
import { cannotWalk } from './missing';
import type { FileRow } from './module';
import type { Parent } from './options';

export interface Root {
  row: FileRow;
  request: string;
  parent: Parent;
  outcome: Outcome;
  warning?: Warning;
}

async function sourceOf({ row, arriving }: Entry): Promise<FileRow['source']> {
  try {
    return (await arriving) ?? row.source ?? undefined;
  } catch (thrown) {
    throw adopt(thrown, 'READ_FAILED', { file: row.file });
  }
}

function replacedEntry(file: string, replacement: string): Warning {
  const message = `The entry ${file} is replaced by ${replacement}, as the browser field of its package.json says; if that is the bundle being built, name it in another field`;
  return { code: 'ENTRY_REPLACED', file, message };
}

async function resolveEntry(context: WalkContext, linker: Linker, top: Parent, { row, made }: Entry): Promise<Root> {
  const request = String(row.file || row.id);
  const filename = path.join(row.file ? path.dirname(row.file) : top.basedir, '_fake.js');
  const parent = { ...top, filename };
  const lookUp = (id: string, basedir: string): Outcome | Promise<Outcome> =>
    linker.resolve(unplacedEdge(id), { file: path.resolve(basedir, filename), dir: path.resolve(basedir) }, () => ({
      ...parent,
      basedir,
    }));

  const basedir = row.basedir ?? top.basedir;
  const asPath = path.resolve(basedir, request);
  // An entry that names a file means that file, whatever `alias` or a package of that name would say.
  const isPlainFile =
    !context.options.resolve && !isPathSpecifier(request) && row.entry !== false && context.project.tree.isFile(asPath);
  let outcome = await lookUp(isPlainFile ? asPath : request, basedir);
  if (outcome instanceof Error && basedir !== top.basedir && !path.isAbsolute(request)) {
    const second = await lookUp(request, top.basedir);
    if (!(second instanceof Error)) outcome = second;
  }
  const named = !context.options.resolve && row.entry !== false && (isPlainFile || isPathSpecifier(request));
  const origin = { file: path.resolve(basedir, filename), dir: path.resolve(basedir) };
  const itself = named ? context.resolver.unreplacedFile(asPath, origin) : undefined;
  // An entry is replaced only where module-deps replaces it, and only by a file that is there.
  const isReplaced = (): boolean =>
    targetOf(new Resolver(context.project).find(unplacedEdge(asPath), origin))?.file !== itself?.file;
  if (itself && targetOf(outcome)?.file !== itself.file && (outcome instanceof Error || !isReplaced()))
    outcome = { ...itself, pkg: context.resolver.packageOf(itself) };
  let target = targetOf(outcome);
  const warning =
    itself && target && itself.file !== target.file && !isShim(context, request)
      ? replacedEntry(itself.file, target.file)
      : undefined;
  if (target && context.extensions.takesRealEntries && !context.options.resolve) {
    const file = context.project.tree.realPath(target.file);
    if (file !== target.file)
      outcome = target = { file, linkPath: target.file, pkg: context.project.packages.of(file) };
  }
  if (target && (made || isPlainFile)) row.file = target.file;
  return { row, request, parent, outcome, warning };
}

/** Resolves all inputs before any of them is exposed or read, so that their order does not matter. */
export async function resolveRoots(
  context: WalkContext,
  linker: Linker,
  top: Parent,
  entries: Entry[],
): Promise<Root[]> {
  const { project, options, pace } = context;
  for (const file of Object.keys(options.fileCache ?? {})) project.tree.addInMemory(file);
  for (const entry of entries) {
    const { row } = entry;
    const file = path.resolve(row.basedir ?? project.basedir, String(row.file || row.id));
    const source = await sourceOf(entry);
    if (source === undefined) delete row.source;
    else {
      row.source = source;
      project.tree.addInMemory(file);
    }
    if (row.entry !== false) context.addHome(path.dirname(file));
  }
  const roots: Root[] = [];
  for (const entry of entries) {
    while (pace.due()) await pace.turn();
    roots.push(await resolveEntry(context, linker, top, entry));
  }
  return roots;
}

/** Lets other modules require an input by its exposed name. */
export function expose({ options, resolver }: WalkContext, { expose: name }: FileRow, file: string | undefined): void {
  if (!name) return;
  setOwn((options.expose ??= {}), String(name), file);
  setOwn((options.modules ??= {}), String(name), file);
  resolver.forget();
}

export function isShim({ options }: WalkContext, id: string): boolean {
  return shimFor(options.modules, id) !== undefined;
}

export function missingEntry(context: WalkContext, { request, parent }: Root, reason: Outcome): DepstreamError {
  const file = path.resolve(parent.basedir, request);
  const error =
    reason instanceof Error ? reason : failure('MODULE_NOT_FOUND', `Cannot find module '${request}': it is not a file`);
  let cure = 'Check the path of the entry file.';
  try {
    if (context.project.tree.stat(file) === 'directory')
      cure = 'This is a directory with no index file or package.json main; name a file in it.';
  } catch (thrown) {
    cure = messageOf(thrown);
  }
  return cannotWalk(context, adopt(error, 'MODULE_NOT_FOUND', { cure }), request, parent.filename, { file, chain: [] });
}
