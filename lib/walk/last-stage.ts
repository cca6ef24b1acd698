import { edgesToFollow, unplacedEdge } from '../describe/edges';
import type { Transformed } from '../describe/job';
import { requiredBy } from '../describe/lowering';
import type { FileRecord, Subject } from '../describe/record';
import { compilesAsCommonJs } from '../detect/script/edges';
import { languageNamed } from '../languages/table';
import type { WalkContext } from './context';

/** Runs the packer's own transform. It cannot be identified, so it comes after the cache; it is quick on a sketch. */
export async function throughLastStage(
  { extensions, policy }: WalkContext,
  { file, own, unparsed }: Subject,
  record: FileRecord,
  run: (text: string) => Promise<Transformed>,
): Promise<FileRecord> {
  const { source, globals, edges, allEdges } = record;
  if (!globals) return record;
  if (unparsed) return { ...record, checked: false, source: (await run(source)).bytes.toString() };
  const sketch = extensions.lastStage?.sketch(source, globals);
  if (!sketch) return record;
  const output = (await run(sketch.text)).bytes.toString();
  const added = [...requiredBy(file, output, policy.maxNesting)].map((id) => unplacedEdge(id));
  return {
    ...record,
    source: sketch.fill(output),
    checked: record.checked && compilesAsCommonJs(output),
    edges: edgesToFollow(policy, own, languageNamed(record.language), [...edges, ...added]),
    allEdges: allEdges && [...allEdges, ...added],
  };
}
