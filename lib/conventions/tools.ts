import { SCRIPT, type Convention } from './convention';

export const FIXTURES = '**/{fixture,fixtures,*-fixture,*-fixtures,__*fixtures__}/**';

export const TOOLS: readonly Convention[] = [
  {
    name: 'configuration',
    configs: [
      `{,config/,configs/,build/}{*.{config,conf,workspace}{,.*},webpack{,.*},rollup.*,[Gg]ulpfile{,.*},[Gg]runtfile,plopfile,knexfile}.${SCRIPT}`,
      `**/webpack.{config,conf,base,common,dev,prod}*.${SCRIPT}`,
      `.*rc{,.*}.${SCRIPT}`,
      '{.mocharc,.borp,.taprc,jest.config,cypress,nodemon,typedoc,serverless,vercel,knip}{,.json,.yml,.yaml}',
      '{,test/,e2e/}jest*.json',
      '{ts,js}config{,.*}.json',
    ],
  },
  { name: 'npm start', entries: ['server.js'] },
  {
    name: "a tool's settings",
    mayUse: [
      `**/*.{config,conf,setup,preset}{,.*}.${SCRIPT}`,
      `*-{config,setup,preset}.${SCRIPT}`,
      `{[Gg]ulp,[Gg]runt,[Jj]ake,danger,knex,plop,Hereby,Broc}file{,.*}.${SCRIPT}`,
      `gulpfile.*/index.${SCRIPT}`,
    ],
  },
  { name: 'snapshots of tests', mayUse: ['**/{__screenshots__,*-snapshots}/**'] },
  { name: 'programs that are run by hand', mayUse: [`{scripts,script,bin,tools}/**/*.${SCRIPT}`] },
  {
    name: 'migrations',
    mayUse: [`**/{migrations,migrate,seeders,seeds}/**/*.${SCRIPT}`, `{prisma,db}/seed.${SCRIPT}`],
  },
  {
    name: 'tests',
    entries: [
      `**/*[.-]{test,spec,test-d,tst,e2e,cy,bench}.${SCRIPT}`,
      `{test,tests,spec,e2e,cypress,integration}/**/*.${SCRIPT}`,
      `test{,-*}.${SCRIPT}`,
      `**/__mocks__/**/*.${SCRIPT}`,
      `{,src/}{setupTests,test-setup,{vitest,jest}[.-]setup}.${SCRIPT}`,
    ],
    copies: [FIXTURES, '**/__{,image_}snapshots__/**', `{test,tests}/**/!(*.${SCRIPT})`],
  },
  {
    name: 'tests',
    dependencies: ['jest', 'react-scripts', '@vue/cli-plugin-unit-jest'],
    entries: [`**/__tests__/**/*.${SCRIPT}`, `**/{test,spec}.${SCRIPT}`],
  },
  {
    name: 'stories',
    entries: [`**/*.{stories,story}.{${SCRIPT},svelte,vue,mdx}`, `.storybook/*.${SCRIPT}`],
    configs: [`.storybook/main.${SCRIPT}`],
  },
  { name: 'examples', entries: [`{example,examples,bench,benchmark,benchmarks}/**/*.${SCRIPT}`] },
  { name: 'type declarations', entries: ['**/*.d.{ts,mts,cts}'] },
  { name: 'served files', copies: ['public/**'] },
  { name: 'webpack', dependencies: ['webpack', '@rspack/core', '@rsbuild/core'], entries: [`src/index.${SCRIPT}`] },
  {
    name: 'database tools',
    dependencies: ['typeorm', 'knex', 'sequelize-cli', '@mikro-orm/migrations', 'migrate-mongo'],
    entries: [`**/{migrations,seeders}/*.${SCRIPT}`],
  },
  {
    name: 'serverless functions',
    dependencies: ['vercel', '@vercel/node', '@netlify/functions'],
    entries: [`{api,netlify/*}/**/*.${SCRIPT}`],
  },
];
