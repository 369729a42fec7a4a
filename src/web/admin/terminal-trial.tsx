import { Alert, Badge, Button, Checkbox, Group, Stack, Text } from '@mantine/core';
import { useInputState } from '@mantine/hooks';
import { PlugZap } from 'lucide-react';
import type { TerminalTestResult } from '../../transfers/terminal-test.schema.js';
import { api } from '../kit/api.js';
import { Rows } from '../kit/data-table.js';
import { Failure } from '../kit/failure.js';
import { HostText } from '../kit/host-text.js';
import { t } from '../kit/i18n.js';
import { Panel } from '../kit/page.js';
import { useAction } from '../kit/queries.js';
import type { Trial } from './record-form.js';

const OUTCOMES = {
  ok: <Badge color="green">{t('正常', 'OK')}</Badge>,
  warning: <Badge color="yellow">{t('注意', 'Warning')}</Badge>,
  failed: <Badge color="red">{t('失敗', 'Failed')}</Badge>,
};

const STEPS = t<Record<string, string>>(
  {
    connect: '接続',
    'host key': 'ホスト鍵',
    certificate: '証明書',
    login: 'ログイン',
    'root folder': 'ルートフォルダー',
    list: '一覧',
    'data connection': 'データ接続',
    write: '書き込み',
    size: 'サイズ確認',
    read: '読み出し',
    rename: '改名',
    replace: '置き換え',
    delete: '削除',
  },
  {},
);

export const TerminalTrial: Trial = ({ record, stored, changed }) => {
  const [readOnly, setReadOnly] = useInputState(false);
  const test = useAction(
    () => api.post<TerminalTestResult>(`terminals/${encodeURIComponent(stored!.key)}/test`, { readOnly }),
    { inline: true },
  );
  if (!record.connection) return null;
  const ready = stored !== undefined && !changed;
  const title = t('接続テスト', 'Connection test');
  return (
    <Panel title={title}>
      <Stack gap="sm">
        <Group>
          <Button
            variant="light"
            leftSection={<PlugZap size={16} />}
            disabled={!ready}
            loading={test.isPending}
            onClick={() => test.mutate()}
          >
            {t('テストする', 'Test')}
          </Button>
          <Checkbox
            size="xs"
            label={t('書き込みは試さない', 'Write nothing')}
            checked={readOnly}
            onChange={setReadOnly}
          />
          <Text size="xs" c="dimmed">
            {ready
              ? t(
                  '保存済みの設定で、転送の手順を 1 つずつ試します。',
                  'Tries each step of a transfer with the saved settings.',
                )
              : t('保存するとテストできます。', 'Save first.')}
          </Text>
        </Group>
        <Failure error={test.error} />
        {test.data && (
          <>
            <Alert color={test.data.ok ? 'green' : 'red'} py="xs">
              {test.data.ok ? t('接続できました。', 'It works.') : t('失敗した手順があります。', 'A step has failed.')}
            </Alert>
            <Rows
              label={title}
              rows={test.data.steps}
              rowKey={({ step, detail }) => step + detail}
              columns={[
                { label: t('手順', 'Step'), text: ({ step }) => STEPS[step] ?? step },
                { label: t('結果', 'Outcome'), cell: ({ outcome }) => OUTCOMES[outcome], width: 90 },
                { label: t('詳細', 'Detail'), cell: ({ detail }) => <HostText plain>{detail}</HostText>, wrap: true },
                { label: t('対処', 'Remedy'), cell: ({ hint }) => <HostText plain>{hint}</HostText>, wrap: true },
              ]}
            />
          </>
        )}
      </Stack>
    </Panel>
  );
};
