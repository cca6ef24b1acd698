import type { ReferenceOptions, ReferenceRow } from '../streams/references';
import { ModuleReferencesStream as Stream } from '../streams/references-stream';
import { callable } from './callable';

const ModuleReferencesStream = callable(Stream);
type ModuleReferencesStream = Stream;

declare namespace ModuleReferencesStream {
  type Options = ReferenceOptions;
  type Row = ReferenceRow;
}

export = ModuleReferencesStream;
