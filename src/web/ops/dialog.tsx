import { Button, Group, Modal, Stack } from '@mantine/core';
import { type ReactNode, useEffect, useState } from 'react';
import { Failure } from '../kit/failure.js';
import { t } from '../kit/i18n.js';
import { useAction } from '../kit/queries.js';
import { useLateFailure } from './unfinished.js';

interface DialogProps<Result> {
  title: string;
  /** The verb on the button. */
  action: string;
  work: () => Promise<Result>;
  done: string | ((result: Result) => string);
  ready?: boolean;
  onClose: () => void;
  children: ReactNode;
}

/** A form that makes one change. It stays open, with the cause, when the host refuses. */
export function ActionDialog<Result>({
  title,
  action,
  work,
  done,
  ready = true,
  onClose,
  children,
}: DialogProps<Result>): ReactNode {
  const lateFailure = useLateFailure();
  const submit = useAction(() => work().catch((error: Error) => (lateFailure(error), Promise.reject(error))), {
    done,
    inline: true,
  });
  // The dialog is unmounted rather than closed, so it must hand the focus back itself.
  const [opener] = useState(document.activeElement as HTMLElement | null);
  useEffect(() => () => opener?.focus(), [opener]);
  return (
    <Modal opened onClose={onClose} title={title}>
      <form
        onSubmit={(event) => {
          event.preventDefault();
          submit.mutate(undefined, { onSuccess: onClose });
        }}
      >
        <Stack gap="sm">
          {children}
          <Failure error={submit.error} />
          <Group justify="flex-end" gap="xs">
            <Button variant="default" onClick={onClose}>
              {t('やめる', 'Go back')}
            </Button>
            <Button type="submit" loading={submit.isPending} disabled={!ready}>
              {action}
            </Button>
          </Group>
        </Stack>
      </form>
    </Modal>
  );
}
