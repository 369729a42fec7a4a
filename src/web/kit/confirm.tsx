import { Button, Group, Modal, Text } from '@mantine/core';
import { type ReactNode, useEffect, useState } from 'react';
import { t } from './i18n.js';

interface Question {
  title: string;
  /** What will happen. */
  message: ReactNode;
  /** The verb on the button. */
  action: string;
  /** Default: true. */
  destructive?: boolean;
}
type Asked = Question & { answer: (yes: boolean) => void };

let ask: (question: Asked) => void;

/** Whether the user agrees. */
export const confirm = (question: Question): Promise<boolean> => new Promise((answer) => ask({ ...question, answer }));

export function ConfirmDialog(): ReactNode {
  const [asked, setAsked] = useState<Asked>();
  const [opened, setOpened] = useState(false);
  useEffect(() => {
    ask = (question) => {
      setAsked(question);
      setOpened(true);
    };
  }, []);
  const close = (yes: boolean): void => {
    setOpened(false);
    asked?.answer(yes);
  };
  return (
    <Modal opened={opened} onClose={() => close(false)} title={asked?.title} zIndex={300}>
      <Text size="sm" component="div">
        {asked?.message}
      </Text>
      <Group justify="flex-end" mt="lg" gap="xs">
        <Button variant="default" data-autofocus onClick={() => close(false)}>
          {t('やめる', 'Go back')}
        </Button>
        <Button color={asked?.destructive === false ? undefined : 'red'} onClick={() => close(true)}>
          {asked?.action}
        </Button>
      </Group>
    </Modal>
  );
}
