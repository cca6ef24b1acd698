import { statSync } from 'node:fs';

/** 0 for a file that is not on this machine, as when rows were saved elsewhere. */
export function sizeOnDisk(file: string): number {
  try {
    return statSync(file).size;
  } catch {
    return 0;
  }
}
