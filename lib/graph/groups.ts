/** Tarjan's strongly connected components, with its own stack. Gives only those that hold a loop. */
export function groupsOf(links: readonly (readonly { to: number }[])[]): number[][] {
  const FINISHED = 2 ** 31 - 1;
  const number = new Int32Array(links.length);
  const lowest = new Int32Array(links.length);
  const nextLink = new Int32Array(links.length);
  const open: number[] = [];
  const groups: number[][] = [];
  let count = 0;
  for (let root = 0; root < links.length; root++) {
    const trail = number[root] ? [] : [root];
    for (let node; (node = trail.at(-1)) !== undefined;) {
      if (!number[node]) {
        number[node] = lowest[node] = ++count;
        open.push(node);
      }
      const link: { to: number } | undefined = links[node][nextLink[node]];
      if (link && !number[link.to]) {
        trail.push(link.to);
      } else if (link) {
        lowest[node] = Math.min(lowest[node], lowest[link.to]);
        nextLink[node]++;
      } else if (lowest[trail.pop() as number] === number[node]) {
        const group = open.splice(open.lastIndexOf(node));
        for (const member of group) lowest[member] = FINISHED;
        if (group.length > 1 || links[node].some(({ to }) => to === group[0])) groups.push(group.sort((a, b) => a - b));
      }
    }
  }
  return groups.sort((a, b) => a[0] - b[0]);
}
