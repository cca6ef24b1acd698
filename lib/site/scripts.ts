// Packs a site's entries, chunks and workers into files.
import { outputName } from '../assets/publish';
import { ADDRESS, BASE, FETCH, type SiteRequest } from '../bundle/site/links';
import { remember } from '../collections';
import { writtenSourceOf } from '../describe/record';
import { stringOf } from '../detect/script/nodes';
import { contentHash, shortDigest } from '../digest';
import { placeIn } from '../errors';
import { isCode } from '../languages/language';
import { languageNamed, languageOf } from '../languages/table';
import { encodePath, relativeSlashed, splitUrl } from '../paths';
import type { SiteContext } from './context';
import type { Copies } from './copies';
import { chunkPrelude, entryPrelude, type Answer, type Table } from './loader';
import type { Modules, Part, WalkedFile } from './modules';
import { withExtension, type Outputs } from './outputs';
import { pack, type PackedRow } from './pack';
import { allPartsOf, type Chunk, type EntryPlan } from './split';
import type { Styles } from './styles';

export class Scripts {
  private readonly rows = new Map<Part, PackedRow>();
  private readonly chunks = new Map<Chunk, Promise<{ digest: string; name: string }>>();
  private readonly workers = new Map<string, { name: string; parts: Part[] }>();

  constructor(
    private readonly context: SiteContext,
    private readonly modules: Modules,
    private readonly outputs: Outputs,
    private readonly copies: Copies,
    private readonly styles: Styles,
  ) {}

  /** Gives the names of the files to link, in order. `given` is the name of an entry that the user has named. */
  async entry(file: string, { own, shared, lazy }: EntryPlan, given?: string): Promise<string[]> {
    const name = given ?? this.nameFor(file);
    const chunks = [...new Set([...shared, ...[...lazy.values()].flat()])];
    const parts = [...own, ...chunks.flatMap((chunk) => chunk.parts)];
    const table = this.tableFor(file, name, parts);
    const digestsOf = async (some: Chunk[]): Promise<string[]> => {
      const digests: string[] = [];
      for (const chunk of some) {
        const packed = await remember(this.chunks, chunk, () => this.chunk(chunk));
        table.files[packed.digest] = encodePath(packed.name);
        digests.push(packed.digest);
      }
      return digests;
    };
    table.linked = await digestsOf(shared);
    const sheets = await this.styles.lazyFilesOf(file, [...lazy.keys()]);
    for (const [target, needed] of lazy) {
      const paths = (sheets.get(target) ?? []).map(encodePath);
      if (needed.length + paths.length > 0) table.lazy[this.keyOf(target)] = [await digestsOf(needed), paths];
    }
    const packed = await pack(this.rowsOf(own), entryPrelude(table, this.asks(parts)));
    const linked = await Promise.all(shared.map(async (chunk) => (await this.chunks.get(chunk))?.name as string));
    return [...linked, this.outputs.add({ ...packed, name, owner: file, isGenerated: given === undefined })];
  }

  /** Call last. A worker is one file with all that it may need, since it has no tags to load others with. */
  async packWorkers(): Promise<void> {
    // The map grows as workers start others.
    for (const [file, { name, parts }] of this.workers) {
      const prelude = entryPrelude(this.tableFor(file, name, parts), this.asks(parts));
      this.outputs.addAsNamed({ ...(await pack(this.rowsOf(parts), prelude)), name });
    }
  }

  private nameFor(file: string): string {
    return withExtension(outputName(this.context.base, file), '.js');
  }

  private keyOf(file: string): string {
    return shortDigest(relativeSlashed(this.context.base, file));
  }

  private asks(parts: Part[]): boolean {
    return parts.some(({ requests }) => Object.keys(requests).length > 0);
  }

  /** Only an entry knows the names of other scripts, so a change of one renames no chunk. */
  private tableFor(file: string, name: string, parts: Part[]): Table {
    const { baseUrl } = this.context.options;
    const workers = this.workersIn(parts).map((worker) => [this.keyOf(worker), encodePath(this.workerNameOf(worker))]);
    return {
      start: this.modules.startOf(file),
      files: {},
      linked: [],
      lazy: {},
      workers: Object.fromEntries(workers),
      root: baseUrl === undefined ? name.split('/').length - 1 : this.outputs.addressOf('_').slice(0, -1),
    };
  }

  private async chunk({ parts, target }: Chunk): Promise<{ digest: string; name: string }> {
    const rows = this.rowsOf(parts);
    const digest = shortDigest(JSON.stringify(rows));
    const ids = shortDigest(parts.map(({ id }) => id).join()).slice(0, 6);
    const name = target ? this.nameFor(target) : `shared${this.context.options.hash ? '' : `-${ids}`}.js`;
    const packed = await pack(rows, chunkPrelude(digest));
    return { digest, name: this.outputs.add({ ...packed, name, owner: digest, isGenerated: true }) };
  }

  /** A script that nothing is seen to start is bundled only if its copy would not do. */
  private workerOf(request: SiteRequest): string | undefined {
    const { files } = this.modules;
    const target = this.modules.targetOf(request, ADDRESS);
    const record = target && files.get(target)?.record;
    if (!record || !isCode(languageNamed(record.language))) return undefined;
    const isStarted = files
      .get(request.file)
      ?.record.edges.some(({ id, optional }) => ADDRESS + id === request.request && !optional);
    const needsBuild = record.edges.length > 0 || record.site?.addresses.length || !languageOf(target).dialect?.plain;
    return isStarted || needsBuild || this.context.policy.edition ? target : undefined;
  }

  private workersIn(parts: Part[]): string[] {
    const requests = parts.flatMap((part) => Object.values(part.requests));
    return [...new Set(requests.flatMap((request) => this.workerOf(request) ?? []))].sort();
  }

  /** Workers may start each other, so the hash is of their rows, and not of the files that hold each other's names. */
  private workerNameOf(file: string): string {
    return remember(this.workers, file, () => {
      const reached = new Map([[file, allPartsOf(this.modules, file)]]);
      for (const parts of reached.values())
        for (const other of this.workersIn(parts)) remember(reached, other, () => allPartsOf(this.modules, other));
      const loader = entryPrelude(this.tableFor(file, '', []), true);
      const identity = contentHash(
        JSON.stringify([loader, ...Array.from(reached.values(), (parts) => this.rowsOf(parts))]),
      );
      const draft = { name: this.nameFor(file), contents: Buffer.alloc(0), identity };
      const name = this.outputs.nameOf({ ...draft, owner: `the worker ${file}`, isGenerated: true });
      return { name, parts: reached.get(file) as Part[] };
    }).name;
  }

  private rowsOf(parts: Part[]): PackedRow[] {
    return parts.map((part) =>
      remember(this.rows, part, ({ id, source, sourceFile, deps, requests }) => {
        const answers = Object.entries(requests).map(([key, request]) => [key, this.answerTo(request)]);
        const base = source.includes(BASE) ? { [BASE]: { base: true } } : {};
        return { id, source, sourceFile, deps: { ...deps, ...base, ...Object.fromEntries(answers) } };
      }),
    );
  }

  private answerTo(asked: SiteRequest): Answer {
    const { file, request } = asked;
    if (request.startsWith(FETCH)) return { fetch: this.keyOf(this.modules.targetOf(asked, FETCH) ?? '.') };
    const url = request.slice(ADDRESS.length);
    const worker = this.workerOf(asked);
    if (worker) return { worker: this.keyOf(worker), suffix: splitUrl(url).query + splitUrl(url).fragment };
    if (url && this.copies.isExternal(url)) return { url };
    const found = url ? this.copies.find(url, file) : file;
    if (found === undefined) {
      const written = writtenSourceOf(
        (this.modules.files.get(file) as WalkedFile).record,
        this.context.limits.maxNesting,
      );
      const offset = written.script?.firstNode((node) => stringOf(node) === url)?.start ?? -1;
      this.copies.reportMissing(url, { ...placeIn(file, written.text, offset), file });
      return { url };
    }
    const copy = this.copies.of(found, url);
    return 'dataUri' in copy ? { url: copy.dataUri } : { path: encodePath(copy.name) + copy.suffix };
  }
}
