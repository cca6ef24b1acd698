import type { AssetRow, AssetStreamOptions } from '../assets/collector';
import { Assets as Manager, type AssetsOptions } from '../assets/manager';
import { AssetsStream } from '../assets/stream';
import { callable } from './callable';

const Assets = Object.assign(callable(Manager), { AssetsStream: callable(AssetsStream) });
type Assets = Manager;

declare namespace Assets {
  type Options = AssetsOptions;
  type StreamOptions = AssetStreamOptions;
  type Row = AssetRow;
}

export = Assets;
