/// <reference types="less" />
import path from 'node:path';
import { PLUGIN_RULE, type SheetSyntax } from '../detect/style/syntax';
import type { SheetCompiler } from './language';
import { sheetLanguage } from './stylesheet';

const computed = /[@$]\{/.source;

const syntax: SheetSyntax = {
  rule: {
    extensions: ['.less', '.css'],
    fields: ['less', 'style', 'main'],
    conditions: ['less', 'style'],
    computed,
    searches: 'entry',
  },
  preprocessed: true,
  followsUrls: true,
  urlExpression: /^(?:@@?|\$)[\w-]+(?:\[.*\])?$/,
  directives: { '@plugin': { rule: { ...PLUGIN_RULE, computed, searches: 'entry', packagePrefix: 'less-plugin-' } } },
  fileFunctions: ['data-uri', 'image-size', 'image-width', 'image-height'],
};

const compiler: SheetCompiler = {
  packages: ['less'],
  async compile(library: LessStatic, { file, read, resolve, keepMap }) {
    const find = (id: string, dir: string): string | undefined => resolve(id, path.resolve(dir, '_'), syntax.rule);
    const files = Object.assign(new library.FileManager(), {
      // Plugins, and what we do not find, are left to Less.
      supports: (id: string, dir: string, { ext, mime }: { ext?: string; mime?: string }) =>
        ext !== '.js' && !mime && find(id, dir) !== undefined,
      supportsSync: () => false,
      async loadFile(id: string, dir: string) {
        const filename = find(id, dir) ?? id;
        return { filename, contents: read(filename) };
      },
    });
    const plugin: Less.Plugin = { install: (_less, plugins) => plugins.addFileManager(files) };
    const options = { filename: file, paths: [path.dirname(file)], plugins: [plugin], sourceMap: keepMap && {} };
    const { css, map } = await library.render(read(file), options);
    const { sources, mappings } = JSON.parse(map || '{}') as { sources?: string[]; mappings: string };
    if (sources) keepMap?.({ sources: sources.map((name) => path.resolve(file, '..', name)), mappings });
    return css;
  },
  explain: ({ message, filename, line, column }: Less.RenderError) => ({
    reason: message,
    file: filename,
    line,
    column: column + 1,
  }),
};

export const less = sheetLanguage('Less', ['.less'], syntax, compiler);
