import { Button, Group, Stack, Text } from '@mantine/core';
import { type ReactNode, useState } from 'react';
import type { OrderView } from '../../site/record.schema.js';
import { api } from '../kit/api.js';
import { Failure } from '../kit/failure.js';
import { t } from '../kit/i18n.js';
import { Panel } from '../kit/page.js';
import { useAction, useApi } from '../kit/queries.js';
import { MoveButtons } from './form/list-inputs.js';
import type { Trial } from './record-form.js';

const PATH = 'site/terminal-order';
const idsOf = (order: OrderView): string[] => order.map(({ id }) => id);

function Order({ title, ...query }: { title: string; subscriber: string; printers: boolean }): ReactNode {
  const { data, error } = useApi<OrderView>(PATH, query);
  const [move, setMove] = useState<{ from: OrderView; to: OrderView }>();
  const save = useAction(
    async () => {
      try {
        await api.put(PATH, { from: idsOf(move!.from), to: idsOf(move!.to) }, query);
      } finally {
        setMove(undefined);
      }
    },
    { done: t('順序を保存しました', 'The order is saved') },
  );
  if (!data || data.length < 2) return <Failure error={error} />;
  const shown = move?.to ?? data;
  return (
    <Panel title={title}>
      <Stack gap={2} align="flex-start">
        <Text size="xs" c="dimmed">
          {t(
            'AUTOnn はこの順に数えます。同じ端末を共用する加入者の順序も変わることがあります。',
            'AUTOnn counts in this order. A subscriber that shares these terminals may be affected too.',
          )}
        </Text>
        {shown.map(({ id, name }, at) => (
          <Group key={id} gap={0} wrap="nowrap">
            <MoveButtons items={shown} at={at} name={id} onChange={(to) => setMove({ from: move?.from ?? data, to })} />
            <Text size="sm" ml="xs">
              <code>AUTO{String(at + 1).padStart(2, '0')}</code> <b>{id}</b> {name}
            </Text>
          </Group>
        ))}
        <Button variant="light" size="xs" disabled={!move} loading={save.isPending} onClick={() => save.mutate()}>
          {t('この順序にする', 'Use this order')}
        </Button>
        <Text size="xs" role="status">
          {move && t('このボタンを押すまで、順序は変わりません。', 'The order changes only with this button.')}
        </Text>
      </Stack>
    </Panel>
  );
}

/** On a subscriber's screen, where it has more than one terminal or printer. */
export const TerminalOrders: Trial = ({ stored }) =>
  stored && (
    <>
      <Order title={t('端末の順序', 'Order of terminals')} subscriber={stored.key} printers={false} />
      <Order title={t('プリンターの順序', 'Order of printers')} subscriber={stored.key} printers />
    </>
  );
