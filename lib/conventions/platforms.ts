// Hosts and other languages' frameworks, which package.json seldom tells of.
import { SCRIPT, type Convention } from './convention';

export const PLATFORMS: readonly Convention[] = [
  { name: 'browser extension', configs: ['{,src/,source/,app/,extension/,addon/}manifest{,[.-]*}.json'] },
  { name: 'Workers', configs: ['wrangler.{json,jsonc}'], commands: ['wrangler.toml'], mayUse: ['**/_worker.*'] },
  { name: 'Procfile', commands: ['Procfile'] },
  { name: 'GitHub action', configs: ['action.{yml,yaml}'] },
  { name: 'serverless functions', mayUse: [`{functions,{netlify,supabase}/*functions}/**/*.${SCRIPT}`] },
  {
    name: 'served files',
    mayUse: [
      '**/{public,wwwroot}/**',
      '{static,www}/**',
      '**/{favicon,apple-touch-icon,android-chrome,mstile}*.{ico,png,svg}',
      '{,docs/}{404,index}.html',
      `{,src/}{sw,service-worker}.${SCRIPT}`,
    ],
  },
  {
    name: 'native apps',
    mayUse: ['**/{android,ios,macos,windows,*.xcassets,*.iconset,src-tauri,fastlane,App_Resources,src/*/res}/**'],
  },
  {
    name: 'site generators',
    mayUse: [
      '**/{_layouts,_includes,_sass}/**',
      '**/{layouts,templates,overrides}/**/*.html',
      'themes/*/static/**',
      '{screenshot,images/{screenshot,tn}}.png',
    ],
  },
  {
    name: 'Rails and Stimulus',
    mayUse: [
      'app/assets/{config,javascripts,stylesheets}/**',
      'app/{javascript,frontend}/{packs,entrypoints}/**',
      `{app/javascript,app/frontend,assets}/**/*[_-]controller.${SCRIPT}`,
    ],
  },
];
