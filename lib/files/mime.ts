import { mimeTypes } from '../libraries';

export function mimeOf(file: string): string {
  return mimeTypes().lookup(file) || 'application/octet-stream';
}
