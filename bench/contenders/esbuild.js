'use strict';
// With --count, prints the number of input files instead of the bundle.
const count = process.argv.includes('--count');
require('esbuild')
  .build({ entryPoints: [process.argv[2]], bundle: true, write: false, metafile: count, logLevel: 'error' })
  .then(({ metafile, outputFiles }) =>
    process.stdout.write(count ? String(Object.keys(metafile.inputs).length) : outputFiles[0].contents),
  );
