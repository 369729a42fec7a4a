import { useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import type { RecordView } from '../../site/record.schema.js';
import { api } from '../kit/api.js';
import { Failure, Loading } from '../kit/failure.js';
import { useFilters } from '../kit/filters.js';
import { Page } from '../kit/page.js';
import { useApi } from '../kit/queries.js';
import type { Shape } from './form/shape.js';
import { listPath } from './kinds/all.js';
import type { Kind } from './kinds/kind.js';
import { RecordForm, type Trial } from './record-form.js';

/** `key` in the URL names the record to edit, and `copy` the one that a new record starts from. */
export function RecordPage({ kind, trial }: { kind: Kind; trial?: Trial }): ReactNode {
  const [{ key, copy }] = useFilters();
  const source = key ?? copy;
  const schema = useApi<Shape>('site/schema');
  // Read once for each visit: the form keeps the version that it has shown.
  const read = useQuery({
    queryKey: ['record', kind.section, key, copy],
    queryFn: () => api.get<RecordView>(`site/sections/${kind.section}/record`, { key: source }),
    enabled: source !== undefined,
    staleTime: 'static',
    gcTime: 0,
  });
  if (!schema.data || (source !== undefined && !read.data)) {
    const error = schema.error ?? read.error;
    if (!error) return <Loading />;
    return (
      <Page title={`${kind.title}: ${source ?? ''}`} back={{ href: listPath(kind), label: kind.title }}>
        <Failure error={error} />
      </Page>
    );
  }
  const start = read.data?.record ?? kind.blank ?? {};
  return (
    <RecordForm
      key={`${key} ${copy}`}
      kind={kind}
      shape={schema.data.properties![kind.section]!.items as Shape}
      opened={key === undefined ? undefined : read.data}
      start={start}
      trial={trial}
    />
  );
}
