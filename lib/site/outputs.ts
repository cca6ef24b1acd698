// The files that a build gives, with their names and addresses.
import path from 'node:path';
import { collisionKey, nameCollision } from '../assets/output';
import { joinUrl } from '../assets/url';
import { contentHash, shortDigest } from '../digest';
import { encodePath } from '../paths';
import type { SourceMap } from '../source-map';

export interface OutputFile {
  /** Its path in the output folder, with forward slashes. */
  name: string;
  contents: Buffer;
  /** Its sources are named from the base folder. */
  map?: SourceMap;
}

export interface Draft extends OutputFile {
  /** What it was made of, for messages and to tell it from another of the same name. */
  owner: string;
  /** We chose the name, so another will do. */
  isGenerated?: boolean;
  /** What its hash is made of, where its contents depend on its name. */
  identity?: string;
}

export function withExtension(name: string, extension: string): string {
  return name.slice(0, name.length - path.posix.extname(name).length) + extension;
}

function withSuffix(name: string, suffix: string): string {
  return withExtension(name, suffix + path.posix.extname(name));
}

export class Outputs {
  readonly files: OutputFile[] = [];
  private readonly owners = new Map<string, Pick<Draft, 'owner' | 'isGenerated'>>();
  private readonly hashed = new Map<string, string>();

  constructor(private readonly options: { hash?: boolean; baseUrl?: string }) {}

  /** Keeps a name for its owner, and gives it or the one that it gets instead. */
  reserve(name: string, owner: string, isGenerated = false): string {
    const other = this.owners.get(collisionKey(name));
    if (other && other.owner !== owner) {
      if (!isGenerated && !other.isGenerated) throw nameCollision(other.owner, owner, name);
      return this.reserve(withSuffix(name, `-${shortDigest(path.basename(owner) + name).slice(0, 6)}`), owner, true);
    }
    if (!other) this.owners.set(collisionKey(name), { owner, isGenerated });
    return name;
  }

  nameOf({ name, contents, map, owner, isGenerated, identity }: Draft): string {
    if (!this.options.hash) return this.reserve(name, owner, isGenerated);
    const hash = contentHash(identity ?? (map ? contentHash(contents) + JSON.stringify(map) : contents));
    return withSuffix(name, `.${hash}`);
  }

  /** Gives its final name. */
  add(draft: Draft): string {
    const name = this.nameOf(draft);
    const twin = this.hashed.get(collisionKey(name));
    if (twin !== undefined) return twin;
    if (this.options.hash) this.hashed.set(collisionKey(name), name);
    this.addAsNamed({ ...draft, name });
    return name;
  }

  addAsNamed({ name, contents, map }: OutputFile): void {
    const up = '../'.repeat(name.split('/').length - 1);
    this.files.push({ name, contents, map: map && { ...map, file: name, ...(up && { sourceRoot: up }) } });
  }

  /** The address of a file as seen from a folder of the output. */
  addressOf(name: string, from = '.'): string {
    const { baseUrl } = this.options;
    if (baseUrl !== undefined) return joinUrl(baseUrl, name);
    return encodePath(path.posix.relative(`/${from}`, `/${name}`));
  }
}
