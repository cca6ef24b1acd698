'use strict';
// npm run bench:site [-- --runs 7]
const { execSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { parseArgs } = require('node:util');
const { gzipSync } = require('node:zlib');
const { scratch, node, installPacked, ours, measure, median, printTable, printMachine } = require('./measure');

const { values } = parseArgs({ options: { runs: { type: 'string', default: '7' } } });
const apps = path.join(__dirname, 'apps');
execSync('npm ci --ignore-scripts', { cwd: apps, stdio: 'ignore' });
installPacked();

const WIDGETS = 12;
const ICONS = ['House', 'Bell', 'Search', 'User', 'Star'];
const range = (count) => [...Array(count).keys()];

function component(name, body, imports = '') {
  return {
    [`${name}.css`]: `.${path.basename(name)} { margin: ${name.length}px; color: #${String(name.length * 37).padStart(3, 0)}; }`,
    [`${name}.tsx`]: `import { useState } from 'react'; import './${path.basename(name)}.css'; ${imports}
export default function Component({ label }: { label: string }) {
  const [count, setCount] = useState(0);
  return <section className="${path.basename(name)}" onClick={() => setCount(count + 1)}>{label} ${name} {count} ${body}</section>;
}`,
  };
}

/** Each page has React, a layout, three of the shared widgets, four components of its own, and a lazy one. */
function pageFiles(page) {
  const used = [
    ...range(3).map((step) => `../widgets/w${(page + step * 5) % WIDGETS}`),
    ...range(4).map((own) => `./c${own}`),
  ];
  return Object.assign(
    {},
    ...[...range(4).map((own) => `c${own}`), 'later'].map((name) => component(`p${page}/${name}`, '')),
    {
      [`p${page}/index.html`]: `<!doctype html><title>${page}</title><div id="root"></div><script type="module" src="./main.tsx"></script>`,
      [`p${page}/main.tsx`]: `import { lazy, Suspense } from 'react'; import { createRoot } from 'react-dom/client';
import Layout from '../layout'; ${used.map((from, index) => `import C${index} from '${from}';`).join(' ')}
const Later = lazy(() => import('./later'));
createRoot(document.getElementById('root')!).render(<Suspense><Layout label="page" />${used.map((_, index) => `<C${index} label="${index}" />`).join('')}{location.hash && <Later label="later" />}</Suspense>);`,
    },
  );
}

function writeSite(pages) {
  const dir = path.join(scratch, `site${pages}`);
  const widgets = range(WIDGETS).map((index) => {
    const icon = ICONS[index % ICONS.length];
    return component(`widgets/w${index}`, `<${icon} />`, `import { ${icon} } from 'lucide-react';`);
  });
  const input = range(pages).map((page) => `p${page}/index.html`);
  const files = Object.assign(
    component('layout', '{format(0, "PP")}', "import { format } from 'date-fns';"),
    ...widgets,
    ...range(pages).map(pageFiles),
    {
      'tsconfig.json': '{ "compilerOptions": { "jsx": "react-jsx" } }',
      'vite.config.mjs': `export default ${JSON.stringify({ base: './', build: { outDir: 'theirs', rolldownOptions: { input } } })}`,
    },
  );
  for (const [name, text] of Object.entries(files)) {
    fs.mkdirSync(path.dirname(path.join(dir, name)), { recursive: true });
    fs.writeFileSync(path.join(dir, name), text);
  }
  fs.symlinkSync(path.join(apps, 'node_modules'), path.join(dir, 'node_modules'));
  return { dir, input };
}

/** The page and all that its tags link. Vite names each chunk that a page imports in a preload tag. */
function bytesOf(page) {
  const linked = fs.readFileSync(page, 'utf8').match(/(?<=(?:src|href)=")[^"]+/g);
  const files = [page, ...linked.map((url) => path.resolve(page, '..', url))];
  return files.reduce((sum, file) => sum + gzipSync(fs.readFileSync(file), { level: 9 }).length, 0);
}

function compare(pages) {
  const { dir, input } = writeSite(pages);
  const commands = [
    ours('module-bundle', ...input, '--out', 'ours', '--production', '--hash'),
    node('bench/apps/node_modules/vite/bin/vite.js', 'build'),
  ];
  const runs = range(Number(values.runs)).map(() =>
    commands.map((command) => {
      const { status, stderr, seconds } = measure(command, dir);
      if (status !== 0) throw new Error(`${command.join(' ')} failed: ${stderr}`);
      return seconds;
    }),
  );
  const [seconds, theirs] = [0, 1].map((index) => median(runs.map((run) => run[index])));
  const sizes = input.map((page) => ['ours', 'theirs'].map((out) => bytesOf(path.join(dir, out, page))));
  const worst = Math.max(...sizes.map(([own, other]) => own / other));
  const kilobytes = median(sizes.map(([own]) => own)) / 1000;
  return [
    pages,
    `${kilobytes.toFixed(1)} kB`,
    `${worst.toFixed(2)}×`,
    `${seconds.toFixed(2)} s`,
    `${(seconds / theirs).toFixed(2)}×`,
  ];
}

printMachine();
printTable(['pages', 'gzipped, for a page', "of Vite's, at worst", 'build', "of Vite's time"], [10, 100].map(compare));
