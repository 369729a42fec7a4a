import { Alert, List } from '@mantine/core';
import { CircleAlert } from 'lucide-react';
import type { ReactNode } from 'react';
import { ApiError } from '../../kit/api.js';
import { Failure, headlineOf } from '../../kit/failure.js';
import { type Path, textPath } from './context.js';
import type { FieldTexts } from './field.js';
import { inUsersWords } from './problem-words.js';

/** `接続先 › ポート` */
export const placeOf = (texts: FieldTexts, path: Path): string =>
  path
    .map((part, at) => (typeof part === 'number' ? part + 1 : (texts[textPath(path.slice(0, at + 1))]?.label ?? part)))
    .join(' › ');

/** An error, with each wrong field under its label. */
export function ProblemList({ error, texts }: { error: Error | null; texts: FieldTexts }): ReactNode {
  if (!(error instanceof ApiError) || error.problems.length === 0) return <Failure error={error} />;
  return (
    <Alert color="red" icon={<CircleAlert />} title={headlineOf(error)}>
      <List size="sm">
        {error.problems.map(({ path, message }, at) => (
          <List.Item key={at}>
            {path.length > 0 && `${placeOf(texts, path)}: `}
            {inUsersWords(message)}
          </List.Item>
        ))}
      </List>
    </Alert>
  );
}
