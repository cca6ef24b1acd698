import path from 'node:path';
import type { AssetCollector } from '../assets/collector';
import { dataUri } from '../assets/image';
import { outputName, type Placed } from '../assets/publish';
import { suffixOf } from '../assets/url';
import { remember } from '../collections';
import { describePlace, failure, type ErrorDetails } from '../errors';
import { readBytes } from '../files/read';
import { isInstalled, relativeSlashed } from '../paths';
import { didYouMean } from '../resolve/not-found';
import { findAsset } from '../rows/attachments';
import type { SiteContext } from './context';
import type { Outputs } from './outputs';

/** Where a file ended up. `suffix` is the query and fragment of the URL that named it. */
export type Copy = { name: string; suffix: string } | { dataUri: string };

/** The images, fonts and other files that go into a site as they are. */
export class Copies {
  private readonly placed = new Map<string, Placed>();

  constructor(
    private readonly context: SiteContext,
    private readonly collector: AssetCollector,
    private readonly outputs: Outputs,
  ) {}

  /** For the manifest, in an order that does not depend on who asked first. */
  get all(): Placed[] {
    return [...this.placed.values()].sort((a, b) => (a.source < b.source ? -1 : 1));
  }

  isExternal(url: string): boolean {
    return this.collector.isExternal(url);
  }

  find(url: string, from: string, base?: string): string | undefined {
    return findAsset(this.context.resolver, url, from, base);
  }

  /** `url` is how it was named. */
  of(file: string, url = '', mayInline = true): Copy {
    const { options, limits, base, resolver, announce } = this.context;
    const { query, fragment } = suffixOf(url, file);
    const placed = remember(this.placed, file, (): Placed => {
      announce(file);
      const source = relativeSlashed(resolver.realFile(resolver.project.basedir), file);
      return { source, row: { ...this.collector.describe(file, []), url: '' } };
    });
    const { row } = placed;
    const contents = (): Buffer => readBytes(file, limits.maxFileSize);
    // A fragment picks a part of an SVG file, which browsers refuse for a data URI.
    if (mayInline && !fragment && row.bytes <= (options.inline ?? -1)) {
      const uri = dataUri(file, contents());
      row.url ||= uri;
      return { dataUri: uri };
    }
    placed.output ??= this.outputs.add({ name: outputName(base, file), contents: contents(), owner: file });
    row.url = this.outputs.addressOf(placed.output);
    return { name: placed.output, suffix: query + fragment };
  }

  /** The address as seen from a folder of the output. */
  addressOf(copy: Copy, from: string): string {
    return 'dataUri' in copy ? copy.dataUri : this.outputs.addressOf(copy.name, from) + copy.suffix;
  }

  /** The user cannot mend a package, and may never reach that line of it. */
  reportMissing(url: string, place: ErrorDetails & { file: string }): void {
    const { options, resolver, warn } = this.context;
    const { file, line, column } = place;
    const advice = didYouMean(resolver.project, url, path.dirname(file));
    const message = `Cannot find '${url}', used at ${describePlace(place)}${advice}`;
    if (options.ignoreMissing || isInstalled(file)) warn({ code: 'ASSET_NOT_FOUND', message, file, line, column });
    else
      throw failure('ASSET_NOT_FOUND', message, {
        ...place,
        cure: `Correct the path, or pass --ignore-missing. If a server provides it, pass --external ${url}`,
      });
  }
}
