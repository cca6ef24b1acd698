import { describePlace, type DepstreamError } from '../errors';
import type { Surveyor } from '../graph/survey';
import { describeSpecifiers, firstFew, printable, shortPath } from '../messages';
import type { Session } from './command';

const MOST_PROBLEMS = 10;

/** Tells what a survey guessed, and what it could not follow. */
export function reportSurvey(
  { report }: Session,
  { guesses, problems, entersPackages }: Surveyor,
  errors: DepstreamError[],
): void {
  const pairs = guesses.followed.map(({ alias, dir }) => `'${printable(alias)}' for ${shortPath(dir)}`);
  if (pairs.length > 0)
    report.tell(`took ${firstFew(pairs)}, where the imports of that name match; --alias FROM=TO says otherwise`);
  const lists = {
    'neither a file nor a declared package, so not followed': problems.unknown,
    'generated and not there yet, so not followed': problems.generated,
    'in a fixture and not followed': problems.inFixtures,
    'not installed, or not for a browser, so missing from the answer': entersPackages
      ? problems.notInstalled
      : new Map(),
  };
  for (const [title, found] of Object.entries(lists))
    if (found.size > 0) report.warn(`${title}: ${describeSpecifiers(found)}`);
  for (const error of errors.slice(0, MOST_PROBLEMS))
    report.error(Object.assign(error, { message: error.message.replace(/^Can't walk dependency graph: /, '') }));
  const more = errors
    .slice(MOST_PROBLEMS)
    .map((error) => describePlace({ ...error, file: shortPath(error.file ?? '') }));
  if (more.length > 0) report.tell(`more problems at ${firstFew(more)}`);
  if (errors.length > 0)
    report.tell(
      `the answer may be incomplete, because of ${errors.length === 1 ? 'this problem' : `these ${errors.length} problems`}`,
    );
}
