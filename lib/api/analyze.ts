import { analyze, type Analysis as FileAnalysis, type AnalyzeOptions } from '../analysis/analyze';
import { parse, parseCSS, parseJS } from '../analysis/specifiers';

const api = { parseJS, parseCSS, parse, analyze };

declare namespace api {
  type Options = AnalyzeOptions;
  type Analysis = FileAnalysis;
}

export = api;
