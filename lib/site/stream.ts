import path from 'node:path';
import type Vinyl from 'vinyl';
import { vinyl } from '../libraries';
import type { SourceMap } from '../source-map';
import { printUnheard } from '../streams/unheard';
import { contentsOfEntry, mapOfEntry } from '../streams/vinyl-entries';
import { RowStream } from '../walk/row-stream';
import type { DepsEvents } from '../walk/stream';
import { SiteBuild, checkBundleOptions } from './build';
import type { BundleOptions } from './context';
import type { Entry } from './entries';

/** The fields of vinyl's own type that most programs need, so that none has to install that. */
export interface VinylFile {
  path: string;
  base: string;
  relative: string;
  contents: Buffer;
  sourceMap?: SourceMap;
}

/** Takes vinyl entries; once its input has ended, gives the vinyl files of their site. */
export class BundleStream extends RowStream<VinylFile, DepsEvents> {
  private readonly entries: Entry[] = [];
  private readonly options: BundleOptions;
  private cwd?: string;
  private build?: SiteBuild;

  constructor(options: BundleOptions = {}) {
    super(options.signal);
    checkBundleOptions(options);
    this.options = { ...options };
    printUnheard(this, this.options);
  }

  protected async accept(input: unknown): Promise<void> {
    const { options } = this;
    const file = input as Vinyl;
    const given = await contentsOfEntry(file, 'bundle()');
    if (file.isDirectory()) return;
    // gulp.src gives each file a map when it is asked for them.
    if (file.sourceMap) options.debug ??= true;
    const cwd = (this.cwd ??= file.cwd);
    const comment = options.debug ? mapOfEntry(file) : '';
    this.entries.push({
      file: path.resolve(file.cwd, file.path),
      base: path.resolve(cwd, options.basePath ?? file.base),
      contents: given && comment ? Buffer.concat([given, Buffer.from(comment)]) : given,
    });
  }

  protected async *produce(): AsyncGenerator<VinylFile> {
    const { entries, cwd } = this;
    if (entries.length === 0) return;
    this.build = new SiteBuild(entries, { basedir: cwd, ...this.options }, this.host);
    const File = vinyl();
    const [{ base }] = entries;
    for (const { name, contents, map } of await this.build.run())
      yield new File({ cwd, base, path: path.join(base, name), contents, ...(map && { sourceMap: map }) });
  }

  protected override release(): void {
    this.build?.stop();
  }
}
