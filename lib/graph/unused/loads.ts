import { parentOf } from '../../files/tree';
import { isAsset, type Language } from '../../languages/language';
import { Source, salvageEdges } from '../../languages/source';
import { locator, type Position } from '../../position';
import { matchesOf } from '../../resolve/glob';
import type { Resolver } from '../../resolve/resolver';
import { attachmentsOf } from '../../rows/attachments';
import type { Edge } from '../../types';

export interface Load extends Position {
  specifier: string;
  file: string;
}

/** A file that no walk has reached may be broken in any way, and that is no fault of the project's. */
function attempt<T>(find: () => T[], otherwise: () => T[] = () => []): T[] {
  try {
    return find();
  } catch {
    return otherwise();
  }
}

/** What a source outside the graph would load. */
export function loadsOf(resolver: Resolver, file: string, source: string, language: Language): Load[] {
  if (isAsset(language)) return [];
  const read = new Source(source, language);
  const origin = { file, dir: parentOf(file) };
  const locate = locator(source);
  const targetsOf = (edge: Edge): Load[] => {
    const matches = edge.pattern
      ? (matchesOf(resolver.project, edge.pattern, origin) ?? [])
      : [{ id: edge.id, file: undefined }];
    return matches.flatMap(({ id, file: match }) => {
      const found = resolver.resolve({ ...edge, id, match }, origin);
      return typeof found === 'object' ? { specifier: id, file: found.file, ...locate(edge.offset) } : [];
    });
  };
  const edges = attempt(
    () => read.detect({ amd: true, thorough: true }).edges,
    () => salvageEdges(source),
  );
  const attached = attempt(() => attachmentsOf(resolver, file, read));
  return [
    ...edges.flatMap((edge) => attempt(() => targetsOf(edge))),
    ...attached.flatMap(({ id, file: target, line, column }) =>
      target ? { specifier: id, file: target, line, column } : [],
    ),
  ];
}
