import { Badge } from '@mantine/core';
import type { ReactNode } from 'react';
import { useApi } from '../kit/queries.js';
import { formatBounded } from './lists.js';

const MOST_COUNTED = 100;

export function OpenAlerts(): ReactNode {
  const count = useApi<unknown[]>('alerts', { open: true, limit: MOST_COUNTED }, { live: true }).data?.length;
  return (
    Boolean(count) && (
      <Badge component="b" color="red" variant="filled" size="sm" radius="xl">
        {formatBounded(count!, MOST_COUNTED)}
      </Badge>
    )
  );
}
