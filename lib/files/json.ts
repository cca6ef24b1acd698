import { failure, messageOf, placeIn } from '../errors';
import { withoutByteOrderMark } from './decode';

/** `JSON.parse` with an error that names the file and, where V8 tells it, the place. */
export function parseJson(text: string, file: string): unknown {
  const json = withoutByteOrderMark(text);
  try {
    return JSON.parse(json);
  } catch (cause) {
    const reason = messageOf(cause);
    const offset = reason.includes('end of JSON') ? json.length : Number(/at position (\d+)/.exec(reason)?.[1] ?? -1);
    throw failure('INVALID_JSON', `SyntaxError: ${reason.replace(/\s+/g, ' ')} while parsing json file ${file}`, {
      ...placeIn(file, json, offset),
      cause,
      cure: 'Make the file valid JSON: double quotes, no comments, no trailing commas.',
    });
  }
}
