import { definitionsFrom } from '../bundle/define';
import { limitsFrom } from '../limits';
import { PLAIN_PACKER, type Policy } from '../policy';
import { transformList } from '../transform/choose';
import type { EdgeKind } from '../types';
import type { Extensions } from './extensions';
import { editionOf, followedKinds, lowers, type WalkOptions } from './options';

/** To follow any of these, a walk has to see more than module-deps does, and to say what it cannot see. */
const KINDS_OF_SURVEY: EdgeKind[] = ['glob', 'worker', 'type', 'resolve', 'style', 'markup'];

const KINDS_OF_SITE: EdgeKind[] = ['require', 'import', 'dynamic', 'glob', 'worker', 'style'];

export function policyOf(options: WalkOptions, extensions: Extensions): Policy {
  const site = extensions.site !== undefined;
  const follow = new Set([...followedKinds(options), ...(site ? KINDS_OF_SITE : [])]);
  const production = options.production === true;
  const definitions = definitionsFrom(options.define);
  const hasNodeEnv = ['process', 'process.env', 'process.env.NODE_ENV'].some((name) => definitions.has(name));
  return {
    production,
    site,
    keepNames: production && Boolean(options.keepNames),
    goal: lowers(options) ? 'bundle' : KINDS_OF_SURVEY.some((kind) => follow.has(kind)) ? 'survey' : 'list',
    follow,
    takesEveryGlob: Boolean(options.all) || options.follow !== undefined,
    details: Boolean(options.details),
    strict: Boolean(options.strict),
    tolerant: Boolean(extensions.tolerate),
    sourceMaps: Boolean(options.debug),
    edition: extensions.packer?.parsesRows ? 2019 : editionOf(options),
    definitions:
      production && !hasNodeEnv ? new Map([...definitions, ['process.env.NODE_ENV', '"production"']]) : definitions,
    postTransforms: transformList(options.postTransform).length > 0,
    maxNesting: limitsFrom(options).maxNesting,
    packer: extensions.packer ?? PLAIN_PACKER,
  };
}
