'use strict';
const { project, installed } = require('./project');

/** A TSX app with a path alias, React, and a package that has only ES modules. It renders "Sum: 6". */
function tsxApp(start) {
  return project({
    ...installed('depstream', 'react', 'react-dom', 'd3-hierarchy'),
    'tsconfig.json': { compilerOptions: { jsx: 'react-jsx', paths: { '@/*': ['./src/*'] } } },
    'src/main.tsx': `import { Sum } from '@/parts/Sum.js';\nconst app = <Sum values={[1, 2, 3]} />;\n${start}`,
    'src/parts/Sum.tsx': `import { hierarchy } from 'd3-hierarchy';
      import { useMemo } from 'react';
      export function Sum({ values }: { values: number[] }) {
        const sum = useMemo(() => hierarchy({ children: values }).sum((node: unknown) => Number(node) || 0).value, [values]);
        return <p>{\`Sum: \${sum}\`}</p>;
      }`,
  });
}

const BUNDLE_COMMANDS = [
  'module-deps --commonjs src/main.tsx | browser-pack',
  'browserify -p depstream/browserify src/main.tsx',
];

module.exports = { tsxApp, BUNDLE_COMMANDS };
