// The steps that a bundle and a site share: merge the units, then bring each chunk down to the target.
import type { OutputChunk } from 'rolldown';
import { PLAIN_SCRIPT } from '../../detect/script/dialect';
import { Script } from '../../detect/script/script';
import { inFile, placeIn } from '../../errors';
import type { Policy } from '../../policy';
import { offsetOf } from '../../position';
import type { SourceMap } from '../../source-map';
import type { ModuleRow, Warn } from '../../types';
import { cannotLower } from '../failures';
import { isOfEdition, toEdition, type FindPlace } from '../target/edition';
import { minifyIn, minifyOptions, showsPrivateFunction, type KeptNames } from './minify';
import { UnitError, merge, type Layout } from './rolldown';
import type { MergedFile } from './units';

/** An entry or an exposed file, and the row that it would have had. */
export interface Root {
  file: MergedFile;
  row: ModuleRow;
}

export interface Production {
  roots: Root[];
  files: MergedFile[];
  policy: Policy;
  /** Every root has to give its exports. */
  keepsExports: boolean;
  /** The file as it was written, for the place of a fault. */
  writtenOf(file: MergedFile): Script | undefined;
  warn: Warn;
}

function faultOf({ unit, message, position }: UnitError, { roots, writtenOf }: Production): Error {
  const merged = unit?.file ?? roots[0].file;
  const written = writtenOf(merged);
  if (written) inFile(merged.file, written.source, () => written.tree());
  // Edits keep the lines of plain JavaScript, and a compiler does not.
  const offset =
    written?.dialect.plain && position
      ? offsetOf(written.source, position.line - (unit?.addedLines ?? 0), position.column)
      : -1;
  return cannotLower(merged.file, message, {
    ...placeIn(merged.file, written?.source ?? '', offset),
    cure: 'Fix the source, or build without production.',
  });
}

function keptNamesOf({ files, policy: { keepNames, maxNesting } }: Production): KeptNames {
  const needsAll = ({ file, source }: MergedFile): boolean =>
    inFile(file, source, () => showsPrivateFunction(new Script(source, PLAIN_SCRIPT, maxNesting)));
  return !keepNames ? 'none' : files.some(needsAll) ? 'all' : 'functions';
}

export class Merger {
  private readonly kept: KeptNames;

  constructor(private readonly production: Production) {
    this.kept = keptNamesOf(production);
  }

  merge(layout: Layout): Promise<OutputChunk[]> {
    const { edition, keepNames, sourceMaps, definitions } = this.production.policy;
    const nodeEnv = definitions.get('process.env.NODE_ENV');
    const minify = edition ? false : minifyOptions(this.kept);
    return merge({ ...layout, nodeEnv, minify, keepNames, sourceMaps }, this.production.roots[0].file.file).catch(
      (error) => Promise.reject(error instanceof UnitError ? faultOf(error, this.production) : error),
    );
  }

  async sourceOf({ code, map }: OutputChunk): Promise<string> {
    const { files, roots, policy, writtenOf, warn } = this.production;
    const { edition, maxNesting, packer } = policy;
    const given = map?.sources.length ? (JSON.parse(map.toString()) as SourceMap) : undefined;
    const script = new Script(code, PLAIN_SCRIPT, maxNesting, given && { ...given, sourceRoot: undefined });
    if (!edition) return String(script);
    const find: FindPlace = (matches) => {
      for (const merged of files) {
        const written = writtenOf(merged);
        const node = written?.firstNode(matches);
        if (written && node) return { file: merged.file, source: written.source, offset: node.start };
      }
      return { file: roots[0].file.file, source: '', offset: -1 };
    };
    const lowered = isOfEdition(script, edition)
      ? { script, warnings: [] }
      : await toEdition(script, edition, find, packer.parsesRows);
    lowered.warnings.forEach(warn);
    return String(await minifyIn(lowered.script, edition, this.kept));
  }
}
