/** Programs that check or delete the files that they are given. */
export const READS_ONLY =
  /^(?:eslint|prettier|stylelint|standard|xo|biome|oxlint|oxfmt|tslint|jshint|rm|rimraf|del|del-cli|premove|git|cspell|madge|module-graph)$/;
