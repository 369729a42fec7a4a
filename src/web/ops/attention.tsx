import { Group, Paper, SimpleGrid, Text } from '@mantine/core';
import { CircleHelp, CircleX, Clock, FileWarning, Hand, Landmark, type LucideIcon } from 'lucide-react';
import type { ReactNode } from 'react';
import { Link } from 'wouter';
import type { Dashboard } from '../../console/dashboard.schema.js';
import { withQuery } from '../kit/api.js';
import { t } from '../kit/i18n.js';
import { useApi } from '../kit/queries.js';
import { formatBounded } from './lists.js';

const MOST_LISTED = 100;

interface TileProps {
  label: string;
  note: string;
  icon: LucideIcon;
  color: 'red' | 'orange';
  href: string;
  count: number | undefined;
  most?: number;
}

function Tile({ label, note, icon: Icon, color, href, count, most }: TileProps): ReactNode {
  const colors = {
    '--tile-ink': `var(--mantine-color-${color}-text)`,
    '--tile-ground': `var(--mantine-color-${color}-0)`,
  };
  return (
    <Paper
      withBorder
      px="sm"
      py="xs"
      component={Link}
      href={href}
      className="tile"
      data-raised={count ? true : undefined}
      style={colors}
    >
      <Group gap={6} wrap="nowrap">
        <Icon size={15} />
        <Text size="sm" fw={600}>
          {label}
        </Text>
      </Group>
      <Text fz={28} fw={700} lh={1.25}>
        {count === undefined ? '–' : formatBounded(count, most)}
      </Text>
      <Text size="xs">{note}</Text>
    </Paper>
  );
}

export function Attention({ counts, since }: Dashboard): ReactNode {
  const late = useApi<unknown[]>('alerts', { open: true, kind: 'deadline', limit: MOST_LISTED }, { live: true }).data;
  const held = useApi<unknown[]>('bank-files', { state: 'held', limit: MOST_LISTED }, { live: true }).data;
  return (
    <SimpleGrid
      cols={{ base: 2, sm: 3, lg: 6 }}
      spacing="sm"
      component="section"
      aria-label={t('対応が必要なもの', 'Needs attention')}
    >
      <Tile
        label={t('転送失敗', 'Failed')}
        note={t('昨夜からの要求', 'Since last night')}
        icon={CircleX}
        color="red"
        count={counts.failed}
        href={withQuery('/requests', { state: 'failed', endedFrom: since })}
      />
      <Tile
        label={t('未再送', 'Undelivered')}
        note={t('失敗したままの明細', 'Entries left by a failure')}
        icon={FileWarning}
        color="red"
        count={counts.undelivered}
        href="/entries?state=failed"
      />
      <Tile
        label={t('成否不明', 'In doubt')}
        note={t('判定が必要な要求', 'To be resolved')}
        icon={CircleHelp}
        color="red"
        count={counts.inDoubt}
        href="/requests?state=in-doubt"
      />
      <Tile
        label={t('確認待ち', 'Waiting')}
        note={t('用紙・媒体・障害回復', 'Paper, media, recovery')}
        icon={Hand}
        color="orange"
        count={counts.waiting}
        href="/requests?state=waiting"
      />
      <Tile
        label={t('期限超過', 'Late')}
        note={t('未確認のスケジュール', 'Missed deadlines')}
        icon={Clock}
        color="orange"
        count={late?.length}
        most={MOST_LISTED}
        href="/alerts?open=true&kind=deadline"
      />
      <Tile
        label={t('全銀 保留', 'Bank files held')}
        note={t('二重の疑いがあるもの', 'Possible duplicates')}
        icon={Landmark}
        color="orange"
        count={held?.length}
        most={MOST_LISTED}
        href="/bank-files?state=held"
      />
    </SimpleGrid>
  );
}
