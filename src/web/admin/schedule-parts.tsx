import { Alert, Anchor, SimpleGrid, Stack, Text } from '@mantine/core';
import { useDebouncedValue } from '@mantine/hooks';
import { useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { Link } from 'wouter';
import type { NextTimes, ScheduleView } from '../../automation/schedules/run.schema.js';
import { api, withQuery } from '../kit/api.js';
import { formatTime } from '../kit/format.js';
import { HostText } from '../kit/host-text.js';
import { language, t } from '../kit/i18n.js';
import { Panel } from '../kit/page.js';
import { useApi } from '../kit/queries.js';
import { ProblemList } from './form/problem-list.js';
import { KINDS } from './kinds/all.js';
import type { Trial } from './record-form.js';
import { type ListProps, RecordList } from './record-list.js';

const TIMES = 8;

function withWeekday(time: string): string {
  const [day, clock] = formatTime(time).split(' ');
  const weekday = new Date(day!).toLocaleDateString(language, { weekday: 'short', timeZone: 'UTC' });
  return `${day} (${weekday}) ${clock!.replace(/:00$/, '')}`;
}

/** Follows the fields as they are typed. A preset's times are known once it is saved. */
export const NextRuns: Trial = ({ record: { cron, days, shift, calendar }, stored, changed }) => {
  const [timing] = useDebouncedValue(
    cron === undefined ? undefined : JSON.stringify({ cron, days, shift, calendar, count: TIMES }),
    500,
  );
  const saved = changed ? undefined : stored;
  const enabled = timing !== undefined || saved !== undefined;
  const { data, error } = useQuery({
    queryKey: ['next runs', timing ?? saved?.version],
    queryFn: () =>
      timing
        ? api.post<NextTimes>('schedules/preview', JSON.parse(timing))
        : api.get<NextTimes>(`schedules/${encodeURIComponent(saved!.key)}/next`, { count: TIMES }),
    enabled,
  });
  return (
    <Panel title={t('次回以降の実行予定', 'The next runs')}>
      <Stack gap="xs">
        <ProblemList error={error} texts={KINDS.schedules.fields} />
        {(!enabled || data?.times.length === 0) && (
          <Text size="sm" c="dimmed">
            {enabled
              ? t('この条件に合う日時はありません。', 'No time fits.')
              : t('実行時刻を入力すると表示します。', 'Enter the times to see them.')}
          </Text>
        )}
        <SimpleGrid cols={{ base: 1, sm: 2, lg: 4 }} spacing={4} fz="sm">
          {data?.times.map((time) => (
            <time key={time} dateTime={time}>
              {withWeekday(time)}
            </time>
          ))}
        </SimpleGrid>
        {data?.warnings.map((warning) => (
          <Alert key={warning} color="yellow">
            <HostText plain>{warning}</HostText>
          </Alert>
        ))}
      </Stack>
    </Panel>
  );
};

export function ScheduleList({ kind }: ListProps): ReactNode {
  const { data } = useApi<ScheduleView[]>('schedules');
  const nextOf = (key: string): string | undefined => data?.find(({ id }) => id === key)?.nextAt ?? undefined;
  return (
    <RecordList
      kind={kind}
      moreColumns={[
        { label: t('次回', 'Next run'), text: ({ key }) => nextOf(key) && withWeekday(nextOf(key)!) },
        {
          label: t('実績', 'Runs'),
          cell: ({ key }) => (
            <Anchor component={Link} href={withQuery('/runs', { schedule: key })} size="sm">
              {t('実行履歴', 'History')}
            </Anchor>
          ),
        },
      ]}
    />
  );
}
