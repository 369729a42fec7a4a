import { Alert, Button, Group, Text, TextInput } from '@mantine/core';
import { TriangleAlert } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import type { BankFileView } from '../../entries/bank/bank-file.schema.js';
import { api } from '../kit/api.js';
import { formatCount } from '../kit/format.js';
import { t } from '../kit/i18n.js';
import { formatYen } from './bank-files.js';
import { To } from './cells.js';
import { ActionDialog } from './dialog.js';

const DECISIONS = {
  confirm: {
    action: t('承認する', 'Confirm'),
    done: t('承認しました', 'Confirmed'),
    effect: t(
      'を、別の支払として出力できるようにします。二重であれば、二度支払われます。',
      'may be output as payments of their own. If they are a repeat, they are paid twice.',
    ),
  },
  reject: {
    action: t('却下する', 'Reject'),
    done: t('却下しました', 'Rejected'),
    effect: t(
      'を二重として抹消します。先のファイルにない支払があっても、出力されません。',
      'are erased as a repeat and never output, even any that the earlier file lacks.',
    ),
  },
};
type Decision = keyof typeof DECISIONS;

function DecisionDialog({
  file,
  decision,
  onClose,
}: {
  file: BankFileView;
  decision: Decision;
  onClose: () => void;
}): ReactNode {
  const [reason, setReason] = useState('');
  const { action, done, effect } = DECISIONS[decision];
  const count = formatCount(file.count);
  return (
    <ActionDialog
      title={t('保留中のファイル', 'A held file')}
      {...{ action, done, onClose }}
      work={() => api.post(`bank-files/${file.id}/${decision}`, reason ? { reason } : {})}
    >
      <Text size="sm">
        <b>
          {t(`${count} 件、`, `${count} payments of `)}
          {formatYen(file.amount)}
        </b>{' '}
        {effect}
      </Text>
      <TextInput
        data-autofocus
        maxLength={200}
        label={t('理由', 'Reason')}
        description={t('履歴に残ります。', 'It is kept in the history.')}
        value={reason}
        onChange={(event) => setReason(event.currentTarget.value)}
      />
    </ActionDialog>
  );
}

export function HeldAlert({ file }: { file: BankFileView }): ReactNode {
  const [decision, setDecision] = useState<Decision>();
  return (
    <>
      {file.state === 'held' && (
        <Alert
          color="orange"
          icon={<TriangleAlert />}
          title={t('二重の疑いがあるため保留しています', 'Held as a possible duplicate')}
        >
          <Group justify="space-between">
            {file.duplicateOf === file.id ? (
              t('このファイルの中に同じ内容が 2 回あります。', 'It holds the same payments twice.')
            ) : (
              <span>
                {t(
                  '同じ内容かその大部分を、先に受け付けています: ',
                  'The same payments, or most of them, came before: ',
                )}
                <To href={`/bank-files/${file.duplicateOf}`}>{file.duplicateOf}</To>
              </span>
            )}
            <Group gap="xs">
              <Button color="red" onClick={() => setDecision('reject')}>
                {DECISIONS.reject.action}
              </Button>
              <Button variant="default" onClick={() => setDecision('confirm')}>
                {DECISIONS.confirm.action}
              </Button>
            </Group>
          </Group>
        </Alert>
      )}
      {decision && <DecisionDialog file={file} decision={decision} onClose={() => setDecision(undefined)} />}
    </>
  );
}
