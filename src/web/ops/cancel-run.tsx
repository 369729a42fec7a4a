import { Button, Checkbox, Text } from '@mantine/core';
import { type ReactNode, useState } from 'react';
import type { RunDetail } from '../../automation/schedules/run.schema.js';
import { api } from '../kit/api.js';
import { t } from '../kit/i18n.js';
import { ActionDialog } from './dialog.js';

const ACTION = t('中止する', 'Cancel the run');

const hasStepsToGo = ({ state }: RunDetail): boolean => state === 'queued' || state === 'running';

function CancelDialog({ run, onClose }: { run: RunDetail; onClose: () => void }): ReactNode {
  const stepsGoOn = hasStepsToGo(run);
  const [transfers, setTransfers] = useState(!stepsGoOn);
  return (
    <ActionDialog
      title={t(`${run.schedule} #${run.id} の中止`, `Cancel ${run.schedule} #${run.id}`)}
      action={ACTION}
      done={t('中止を指示しました。状態を確かめてください', 'It was told to stop. Check its state')}
      ready={stepsGoOn || transfers}
      work={() => api.post(`runs/${run.id}/cancel`, { transfers })}
      onClose={onClose}
    >
      {stepsGoOn && (
        <Text size="sm">
          {t(
            '実行中のステップは途中で止まり、残りは実行されません。済んだ処理は元に戻りません。',
            'The present step is cut off, and the rest do not run. Nothing that is done is undone.',
          )}
        </Text>
      )}
      <Checkbox
        label={t('終わっていない転送要求も取り消す', 'Cancel its open requests too')}
        description={t('その明細は元の状態に戻ります。', 'Their entries go back to what they were.')}
        checked={transfers}
        onChange={() => setTransfers(!transfers)}
      />
    </ActionDialog>
  );
}

export function CancelRun({ run }: { run: RunDetail }): ReactNode {
  const [opened, setOpened] = useState(false);
  return (
    <>
      {(hasStepsToGo(run) || run.counts.open > 0) && (
        <Button variant="default" onClick={() => setOpened(true)}>
          {ACTION}
        </Button>
      )}
      {opened && <CancelDialog run={run} onClose={() => setOpened(false)} />}
    </>
  );
}
