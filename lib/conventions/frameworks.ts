import { SCRIPT, type Convention } from './convention';

const NEXT_FILES =
  '{page,layout,template,loading,error,global-error,not-found,global-not-found,forbidden,unauthorized,default,route}';
const NEXT_METADATA = '{favicon,icon,apple-icon,opengraph-image,twitter-image,sitemap,robots,manifest}';
const NUXT_FOLDERS =
  '{pages,layouts,components,composables,utils,middleware,plugins,modules,server,stores,store,shared,content}';

const EMBER_TYPES =
  '{adapter,authenticator,component,controller,helper,initializer,instance-initializer,location,model,modifier,route,serializer,service,session-store,template,transform}';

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
    mayUse: ['{,app/,src/}{app.config.*,app/router.options.*,app.html}', 'locales/**'],
    extensions: ['.vue'],
    provides: /^#(?:app|imports|components|build|ui)(?:\/|$)/,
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
    // The routes may be computed from the folder.
    mayUse: [`app/routes/**/*.{${SCRIPT},mdx}`],
    configs: [`app/routes.${SCRIPT}`],
    generated: /(?:^|\/)\+types(?:\/|$)/,
  },
  {
    name: 'file-based routes',
    dependencies: [
      '@solidjs/start',
      'solid-start',
      '@qwik.dev/router',
      '@analogjs/router',
      '@generouted/react-router',
      'waku',
      'umi',
      '@umijs/max',
      'gridsome',
      '@builder.io/qwik-city',
      '@tanstack/react-start',
      '@tanstack/router-plugin',
      'unplugin-vue-router',
      'vite-plugin-pages',
    ],
    entries: ['src/{routes,pages}/**', `src/{app,root,router,entry[-.]*}.${SCRIPT}`],
    mayUse: [
      'src/{middleware,start,client,server,ssr,main,global,access,loading,overrides}.*',
      '{mock,src/{layouts,locales,models,server,templates}}/**',
      'src/app/pages/**',
    ],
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
    mayUse: ['config-overrides.js'],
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
    mayUse: ['{web,targets}/**', 'modules/*/{index.*,src/**}', '{assets,src/assets}/fonts/**'],
  },
  {
    name: 'Ember',
    dependencies: ['ember-cli', 'ember-source'],
    // Its resolver finds these by name. Other modules are imported.
    entries: [
      `{ember-cli-build,testem*,config/*,app/{app,router,resolver,transitions,breakpoints,formats,deprecation-workflow},addon/{index,engine,routes}}.${SCRIPT}`,
      `{app,addon}/{${EMBER_TYPES}s,abilities}/**`,
      `{app,addon}/**/${EMBER_TYPES}.${SCRIPT}`,
      '{app,addon}/styles/{app,addon}.*',
    ],
    mayUse: [
      '{mirage,blueprints,addon-test-support,test-support,fastboot,server,vendor,lib,config}/**',
      '{app,addon}/**/{styles,*.module}.*',
      '{app,addon}/!(utils|mixins|lib|styles)/**/*',
    ],
    ownFolders: ['app', 'addon', '.'],
    provides: /^(?:@ember|@glimmer|@ember-data)\/|^(?:ember|rsvp|htmlbars-inline-precompile)$/,
  },
  {
    name: 'Electron',
    dependencies: ['electron'],
    entries: [`src/{main,preload}/index.${SCRIPT}`],
    mayUse: [`**/*preload*.${SCRIPT}`, '{build,buildResources,resources}/**', '**/{icon,icons/*}.{png,ico}'],
  },
  {
    name: 'browser extension',
    dependencies: ['wxt', 'plasmo'],
    entries: [
      '{,src/}entrypoints/{*,*/index.*}',
      `{,src/}{popup,options,newtab,sidepanel,devtools,background,content}{,/index}.${SCRIPT}`,
      '{,src/}{contents,tabs,sandboxes,background/{messages,ports}}/*',
    ],
    mayUse: ['{,src/}{components,composables,hooks,utils,modules}/*', '{,src/}assets/icon*'],
    aliases: { '~': ['src', '.'], '@': ['src', '.'] },
  },
  {
    name: 'editor extension',
    dependencies: ['@types/vscode', 'vscode'],
    entries: [`src/{,web/}extension.${SCRIPT}`, `src/{,web/}test/**/*.${SCRIPT}`],
    provides: /^vscode$/,
  },
  {
    name: 'Eleventy',
    dependencies: ['@11ty/eleventy'],
    entries: [`.eleventy.${SCRIPT}`, `**/_data/**/*.${SCRIPT}`, `**/*.{11ty,11tydata}.${SCRIPT}`],
    mayUse: ['**/*.html'],
  },
  {
    name: 'Quasar',
    dependencies: ['quasar'],
    mayUse: ['src/{App.vue,{router,store,stores}/index.*,boot/*,css/*}', 'src-*/**'],
  },
  { name: 'Vike', dependencies: ['vike'], entries: ['**/+*'] },
  { name: 'auto-imported functions', dependencies: ['unplugin-auto-import'], mayUse: ['src/{composables,stores}/**'] },
  {
    name: 'generated layouts',
    dependencies: ['vite-plugin-vue-layouts', 'vite-plugin-vue-layouts-next'],
    entries: ['src/layouts/**'],
  },
  {
    name: 'a server that loads its folders',
    dependencies: [
      'sails',
      '@strapi/strapi',
      'strapi',
      'egg',
      '@adonisjs/core',
      '@medusajs/medusa',
      '@redwoodjs/api',
      'hexo',
      'hubot',
    ],
    mayUse: [
      '{,src/}{api,admin,app,config,database,start,extensions,functions,middlewares,policies,plugins,subscribers,jobs,links,workflows,tasks,themes,views}/**',
      'src/index.*',
    ],
  },
  { name: 'Meteor', dependencies: ['meteor-node-stubs'], mayUse: ['!(imports){,/**}'], provides: /^meteor\// },
];
