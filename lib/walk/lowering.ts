import { inFile, warningAt } from '../errors';
import { parentOf } from '../files/tree';
import { isNodeModule, javascript } from '../languages/javascript';
import type { Detection } from '../languages/language';
import { detect } from '../languages/read';
import { exportingJson, lowerData } from '../lower/data';
import { guardNodeEnv } from '../lower/node-env';
import { lowerScript } from '../lower/script';
import { PLAIN_PACKER, type Linkage, type Packer } from '../lower/types';
import { locator } from '../position';
import { matchesOf } from '../resolve/glob';
import { Sheets, isCssModule } from '../sheets/sheets';
import type { TransformSpec } from '../transform/types';
import type { Edge, Warning } from '../types';
import { WalkContext } from './context';
import { generatedEdges, isUnparsed, unplacedEdge } from './edges';
import type { Draft, Module } from './module';
import { Transformer } from './transformer';

export interface Lowered {
  source: string;
  /** The edges that are left in it. */
  edges: Edge[];
  linkage?: Linkage;
}

/** Transforms such as brfs look for these by their plain `require`. */
const STATIC_MODULES = ['fs', 'path'];

/** Makes CommonJS of a module, and runs the transforms that can only read that. */
export class Lowerer {
  private readonly packer: Packer;
  private sheets?: Sheets;

  constructor(
    private readonly context: WalkContext,
    private readonly transformer: Transformer,
  ) {
    this.packer = context.extensions.packer ?? PLAIN_PACKER;
  }

  /** `last` are the packer's own transforms, which follow the user's `postTransform`. */
  async lower(module: Module, draft: Draft, written: Detection, last: TransformSpec[]): Promise<Lowered> {
    const { context, packer } = this;
    let lowered = await this.toCommonJs(module, draft, written);
    if (draft.language.lowering === 'value' && packer.wrapsJson) return lowered;
    if (context.postTransforms.length > 0) lowered = await this.postTransform(module, draft, written, lowered);
    if (last.length > 0) lowered = await this.runLastStage(module, draft, lowered, last);
    const { source } = lowered;
    if (!packer.definesProcess && draft.language.dialect && !this.isReady(module, draft))
      lowered.source = inFile(module.file, source, () => guardNodeEnv(source));
    return lowered;
  }

  /** The parsers in many transforms stop at ES2020, so one that cannot read a file gets it again in that edition. */
  private async postTransform(module: Module, draft: Draft, written: Detection, lowered: Lowered): Promise<Lowered> {
    const { postTransforms } = this.context;
    try {
      return await this.transform(module, draft, lowered, postTransforms);
    } catch (error) {
      if ((error as Error).name !== 'SyntaxError' || !draft.language.dialect) throw error;
      const older = await this.toCommonJs(module, { ...draft, warnings: [] }, written, 'es2020');
      return this.transform(module, draft, older, postTransforms);
    }
  }

  private async runLastStage(module: Module, draft: Draft, lowered: Lowered, last: TransformSpec[]): Promise<Lowered> {
    const { source, edges } = lowered;
    if (isUnparsed(this.context, module)) return this.transform(module, draft, lowered, last);
    const sketch = inFile(module.file, source, () => this.context.extensions.lastStage?.sketch(source));
    if (!sketch) return lowered;
    const made = await this.transform(module, draft, { source: sketch.text, edges: [] }, last);
    return { ...lowered, source: sketch.fill(made.source), edges: [...edges, ...made.edges] };
  }

  /** A file in noParse is promised to be ready as it is. */
  private isReady(module: Module, { language }: Draft): boolean {
    return language.lowering === 'value'
      ? this.packer.wrapsJson
      : Boolean(language.dialect?.plain) && isUnparsed(this.context, module);
  }

  private async toCommonJs(module: Module, draft: Draft, written: Detection, target?: 'es2020'): Promise<Lowered> {
    const { context } = this;
    const { project, options, limits, follow } = context;
    const { file } = module;
    const { source, language, bytes } = draft;
    const { dialect } = language;
    if (this.isReady(module, draft)) return { source, edges: written.edges };
    if (!dialect) {
      const code = lowerData(file, source, language, bytes, (warning) => draft.warnings.push(warning));
      const sheet =
        language.sheet && isCssModule(file)
          ? await (this.sheets ??= new Sheets(context.resolver)).of(file, source)
          : undefined;
      return { source: sheet ? exportingJson(JSON.stringify(sheet.names)) : code, edges: written.edges };
    }
    const { maxNesting } = limits;
    const unparsed = isUnparsed(context, module);
    const { code, edges, warnings, linkage } = await lowerScript(
      {
        file,
        source,
        dialect,
        maxNesting,
        // A hook tells the edges, but not the format.
        written:
          options.detect || unparsed
            ? { ...written, format: inFile(file, source, () => detect(source, language, { maxNesting })).format }
            : written,
        own: context.isTopLevel(file),
        isNodeModule: () => isNodeModule(file, project.packages.around(parentOf(file))?.type),
        compilerOptions: () => project.tsconfigs.optionsFor(file),
      },
      {
        target,
        keepsShebang: this.packer.stripsShebang && context.postTransforms.length === 0,
        sourceMaps: Boolean(options.debug),
        definitions: context.definitions,
        plainImports: context.postTransforms.length > 0 ? STATIC_MODULES : [],
        bundles: (edge) => context.follows(edge, file),
        matches:
          follow.has('glob') && context.isTopLevel(file) && !unparsed
            ? (pattern) => matchesOf(project, pattern, { file, dir: parentOf(file) })
            : undefined,
        edgesOf: unparsed ? undefined : (generated) => generatedEdges(context, file, generated, written),
      },
    );
    draft.warnings.push(...warnings, ...this.unbundledGlobs(file, source, edges));
    return { source: code, edges, linkage };
  }

  /** A package's glob is often an option that few use, and may stand for hundreds of files. */
  private unbundledGlobs(file: string, source: string, edges: Edge[]): Warning[] {
    const left = edges.find(
      (edge) => edge.kind === 'glob' && edge.via !== 'url' && !edge.optional && !this.context.follows(edge, file),
    );
    const text =
      'loads files by a pattern, and they are not in the bundle; add them with --follow require,import,dynamic,glob';
    return left ? [warningAt('NOT_BUNDLED', file, locator(source)(left.offset), text)] : [];
  }

  private async transform(module: Module, draft: Draft, lowered: Lowered, specs: TransformSpec[]): Promise<Lowered> {
    const { bytes, deps } = await this.transformer.run(module, specs, Buffer.from(lowered.source));
    for (const id of deps) draft.announced.push(unplacedEdge(id));
    const source = bytes.toString();
    if (source === lowered.source || isUnparsed(this.context, module)) return { ...lowered, source };
    const [before, after] = [lowered.source, source].map((code) => {
      const { edges } = inFile(module.file, code, () => detect(code, javascript, this.context.limits));
      return new Set(edges.filter(({ kind }) => kind === 'require').map(({ id }) => id));
    });
    const kept = lowered.edges.filter(({ id, kind }) => after.has(id) || !before.has(id) || kind === 'dynamic');
    const added = [...after].filter((id) => !before.has(id)).map((id) => unplacedEdge(id));
    return { ...lowered, source, edges: [...kept, ...added] };
  }
}
