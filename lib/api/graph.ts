import { cycles } from '../graph/cycles';
import { dot, mermaid } from '../graph/diagrams';
import { discover, type DiscoveredEntry } from '../graph/discover/discover';
import { build, type Graph as BuiltGraph } from '../graph/graph';
import { html } from '../graph/html';
import { packages } from '../graph/packages';
import { dependents, why, type Step as ChainStep } from '../graph/reach';
import { unused } from '../graph/unused';

const api = { build, discover, why, cycles, unused, dependents, packages, dot, mermaid, html };

declare namespace api {
  type Graph = BuiltGraph;
  type Entry = DiscoveredEntry;
  type Step = ChainStep;
}

export = api;
