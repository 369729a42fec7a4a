import { Alert, Button, Group, Stack, Text } from '@mantine/core';
import { Send } from 'lucide-react';
import type { RouteTest } from '../../automation/alerts/alert.schema.js';
import { api } from '../kit/api.js';
import { HostText } from '../kit/host-text.js';
import { t } from '../kit/i18n.js';
import { Panel } from '../kit/page.js';
import { useAction } from '../kit/queries.js';
import type { Trial } from './record-form.js';

export const AlertTrial: Trial = ({ stored, changed }) => {
  const test = useAction(() => api.post<RouteTest>(`alerts/routes/${encodeURIComponent(stored!.key)}/test`));
  const ready = stored !== undefined && !changed;
  return (
    <Panel title={t('送信テスト', 'Test message')}>
      <Stack gap="sm">
        <Group>
          <Button
            variant="light"
            leftSection={<Send size={16} />}
            disabled={!ready}
            loading={test.isPending}
            onClick={() => test.mutate()}
          >
            {t('テストする', 'Test')}
          </Button>
          <Text size="xs" c="dimmed">
            {ready
              ? t('この通知先にテストのメッセージを実際に送ります。', 'Sends a real message by this route.')
              : t('保存するとテストできます。', 'Save first.')}
          </Text>
        </Group>
        {test.data?.map(({ action, target, error }) => (
          <Alert key={action} color={error ? 'red' : 'green'} title={target}>
            {error ? <HostText plain>{error}</HostText> : t('送信しました。', 'Sent.')}
          </Alert>
        ))}
      </Stack>
    </Panel>
  );
};
