import { SCRIPT, type Convention } from './convention';

const NEXT_FILES =
  '{page,layout,template,loading,error,global-error,not-found,global-not-found,forbidden,unauthorized,default,route}';
const NEXT_METADATA = '{favicon,icon,apple-icon,opengraph-image,twitter-image,sitemap,robots,manifest}';
const NUXT_FOLDERS =
  '{pages,layouts,components,composables,utils,middleware,plugins,modules,server,stores,store,shared,content}';

export const FRAMEWORKS: readonly Convention[] = [
  {
    name: 'Next.js',
    dependencies: ['next'],
    entries: [
      `{,src/}app/**/${NEXT_FILES}.{${SCRIPT},mdx}`,
      `{,src/}app/**/${NEXT_METADATA}{,[0-9]}.*`,
      `{,src/}pages/**/*.{${SCRIPT},mdx}`,
      `{,src/}{middleware,proxy,instrumentation,instrumentation-client,mdx-components,i18n/request}.${SCRIPT}`,
    ],
  },
  {
    name: 'Nuxt',
    dependencies: ['nuxt', 'nuxt3', 'nuxt-edge'],
    // Nuxt imports whatever lies in these folders by itself.
    entries: [
      `{,app/,src/,layers/*/}{${NUXT_FOLDERS}/**,app.vue,error.vue,router.options.${SCRIPT},spa-loading-template.html}`,
      'i18n/**',
    ],
    aliases: { '~': ['app', '.', 'src'], '@': ['app', '.', 'src'], '~~': ['.'], '@@': ['.'], '#shared': ['shared'] },
    extensions: ['.vue'],
  },
  {
    name: 'Nitro',
    dependencies: ['nitropack', 'nitro'],
    entries: ['{,server/}{routes,api,middleware,plugins,tasks,utils}/**'],
  },
  {
    name: 'SvelteKit',
    dependencies: ['@sveltejs/kit'],
    entries: [
      'src/routes/**/+*',
      `src/{hooks,hooks.*,service-worker,service-worker/index,instrumentation.server,params,params/*,env}.${SCRIPT}`,
      'src/**/*.remote.*',
    ],
    copies: ['src/{app,error}.html', 'static/**'],
    aliases: { $lib: ['src/lib'] },
    generated: /(?:^|\/)\$types(?:\.\w+)*$/,
  },
  {
    name: 'Astro',
    dependencies: ['astro'],
    entries: [
      'src/pages/**',
      '!src/pages/**/_*{,/**}',
      'src/content/**',
      `src/{middleware,middleware/index,actions/index,content.config,live.config}.${SCRIPT}`,
    ],
  },
  {
    name: 'Angular',
    dependencies: ['@angular/core'],
    configs: ['{,.}angular{,-cli}.json', '**/{project,ng-package,ngsw-config}.json'],
  },
  {
    name: 'Nest',
    dependencies: ['@nestjs/core'],
    entries: [`{,apps/*/}src/main.${SCRIPT}`, `libs/*/src/index.${SCRIPT}`],
    configs: ['{,.}nest-cli.json'],
  },
  {
    name: 'React Router',
    dependencies: ['@remix-run/dev', '@react-router/dev'],
    entries: [`app/{root,entry.client,entry.server}.${SCRIPT}`, `app/routes/{*,*/route}.{${SCRIPT},mdx}`],
    configs: [`app/routes.${SCRIPT}`],
    generated: /(?:^|\/)\+types(?:\/|$)/,
  },
  {
    name: 'file-based routes',
    dependencies: [
      '@solidjs/start',
      '@builder.io/qwik-city',
      '@tanstack/react-start',
      '@tanstack/router-plugin',
      'unplugin-vue-router',
      'vite-plugin-pages',
    ],
    entries: ['src/{routes,pages}/**', `src/{app,root,router,entry[-.]*}.${SCRIPT}`],
  },
  {
    name: 'Vue CLI',
    dependencies: ['@vue/cli-service'],
    entries: [`src/main.${SCRIPT}`],
    aliases: { '@': ['src'] },
    extensions: ['.vue'],
  },
  { name: 'auto-imported components', dependencies: ['unplugin-vue-components'], entries: ['src/components/**'] },
  {
    name: 'Create React App',
    dependencies: ['react-scripts'],
    entries: [`src/{index,setupTests,setupProxy,service-worker}.${SCRIPT}`],
  },
  {
    name: 'Gatsby',
    dependencies: ['gatsby'],
    entries: ['src/{pages,templates,api}/**', `{gatsby-*,src/html}.${SCRIPT}`],
    copies: ['static/**'],
  },
  {
    name: 'Docusaurus',
    dependencies: ['@docusaurus/core'],
    entries: ['{docs,blog,versioned_docs,src/pages,src/theme}/**', `sidebars.${SCRIPT}`],
    copies: ['static/**'],
    aliases: { '@site': ['.'] },
  },
  { name: 'VitePress', dependencies: ['vitepress'], entries: [`**/.vitepress/{config,theme/index}.${SCRIPT}`] },
  {
    name: 'content',
    dependencies: ['contentlayer', 'contentlayer2', 'velite', 'fumadocs-mdx', 'nextra'],
    entries: ['{,src/}content/**'],
  },
  {
    name: 'React Native',
    dependencies: ['expo', 'react-native'],
    entries: [`{App,index}.${SCRIPT}`, '{,src/}app/**', `**/*.{ios,android,native,web}.${SCRIPT}`],
    configs: ['app.json'],
  },
];
