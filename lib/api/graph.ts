import { cycles, type Cut as ImportToCut } from '../graph/cycles';
import { dot, mermaid } from '../graph/diagrams';
import { discover, type DiscoveredEntry } from '../graph/discover/discover';
import { build } from '../graph/graph';
import type { Graph as BuiltGraph } from '../graph/model';
import { html } from '../graph/html';
import { packages } from '../graph/packages';
import { dependents, why, type Step as ChainStep } from '../graph/reach';
import { survey, type Survey as SurveyedGraph, type SurveyOptions as Options } from '../graph/survey';
import type { PossiblyUsed as PossiblyUsedFile } from '../graph/unused/evidence';
import { possiblyUsed, unused } from '../graph/unused/unused';

const api = { survey, build, discover, why, cycles, unused, possiblyUsed, dependents, packages, dot, mermaid, html };

declare namespace api {
  type Graph = BuiltGraph;
  type Entry = DiscoveredEntry;
  type PossiblyUsed = PossiblyUsedFile;
  type Survey = SurveyedGraph;
  type SurveyOptions = Options;
  type Step = ChainStep;
  type Cut = ImportToCut;
}

export = api;
