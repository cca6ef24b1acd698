import { Anna as Engine, type Analyzer as AnyAnalyzer } from '../analysis/anna';
import { Analyzers } from '../analysis/anna-analyzers';
import type { Asset as FoundAsset } from '../analysis/anna-assets';
import { callable } from './callable';

const Anna = Object.assign(callable(Engine), Analyzers);
type Anna = Engine;

declare namespace Anna {
  type Analyzer = AnyAnalyzer;
  type Asset = FoundAsset;
}

export = Anna;
