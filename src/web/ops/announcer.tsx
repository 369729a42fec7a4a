import { Button } from '@mantine/core';
import { notifications } from '@mantine/notifications';
import { useQuery } from '@tanstack/react-query';
import { BellRing } from 'lucide-react';
import { type ReactNode, useEffect, useRef } from 'react';
import { Link } from 'wouter';
import type { Page, RequestRow } from '../../console/search.schema.js';
import { api } from '../kit/api.js';
import { t } from '../kit/i18n.js';
import { LIVE_MS } from '../kit/queries.js';
import { useUser } from '../kit/session.js';
import { requestLabel } from './labels.js';
import { formatBounded } from './lists.js';
import { guidanceOf, waitOf } from './request-dialogs.js';

const MOST_COUNTED = 21;
const MOST_ANNOUNCED = 3;

/** The manual's guide messages (ガイドメッセージ): on every screen, the waits that the user can answer. */
export function Announcer(): ReactNode {
  const staff = useUser().role !== 'terminal';
  const { data: waits } = useQuery({
    queryKey: ['waits'],
    queryFn: () =>
      api.get<Page<RequestRow>>(staff ? 'search/requests' : 'me/requests', { state: 'waiting', limit: MOST_COUNTED }),
    select: ({ items }) => items.filter(({ awaits }) => staff || awaits),
    refetchInterval: LIVE_MS,
    refetchIntervalInBackground: true,
  });
  // Waits that were there before the page opened show in the count alone.
  const known = useRef<Set<string>>(undefined);
  useEffect(() => {
    if (!waits) return;
    const now = new Map(waits.map((wait) => [waitOf(wait), wait]));
    const fresh = [...now].filter(([id]) => known.current?.has(id) === false).slice(0, MOST_ANNOUNCED);
    for (const [id, wait] of fresh) {
      const [label, color] = requestLabel(wait);
      const title = `#${wait.id} ${label}`;
      notifications.show({ id, title, color, message: guidanceOf(wait), autoClose: false, position: 'bottom-right' });
    }
    for (const id of known.current ?? []) if (!now.has(id)) notifications.hide(id);
    known.current = new Set(now.keys());
  }, [waits]);
  useEffect(() => () => known.current?.forEach((id) => notifications.hide(id)), []);
  if (!waits?.length) return null;
  return (
    <Button
      component={Link}
      href={staff ? '/requests?state=waiting' : '/printers'}
      size="xs"
      color="orange"
      variant="light"
      leftSection={<BellRing size={14} />}
    >
      {t('確認待ち', 'Waiting:')} {formatBounded(waits.length, MOST_COUNTED)}
    </Button>
  );
}
