// With --count, prints the number of input files instead of the bundle.
import { rolldown } from 'rolldown';

const bundle = await rolldown({
  input: process.argv[2],
  platform: 'browser',
  logLevel: 'silent',
  tsconfig: false,
  shimMissingExports: true,
});
const { output } = await bundle.generate({ format: 'esm' });
const count = process.argv.includes('--count') && (await bundle.watchFiles).length;
process.stdout.write(count ? String(count) : output[0].code);
