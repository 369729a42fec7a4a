import { Button, Center, Group, Paper, Stack, Text, Title } from '@mantine/core';
import { useDocumentTitle } from '@mantine/hooks';
import { Languages } from 'lucide-react';
import type { ReactNode } from 'react';
import { chooseLanguage, t } from '../kit/i18n.js';

export function Brand(): ReactNode {
  return (
    <Group gap={10} wrap="nowrap">
      <img src="/ui/icon.svg" alt="" width={28} height={28} />
      <Text fw={700} size="lg">
        Zashiki
      </Text>
    </Group>
  );
}

export function LanguageButton(): ReactNode {
  return (
    <Button
      variant="subtle"
      color="gray"
      size="xs"
      lang={t('en', 'ja')}
      leftSection={<Languages size={14} />}
      onClick={() => chooseLanguage(t('en', 'ja'))}
    >
      {t('English', '日本語')}
    </Button>
  );
}

/** The form of a screen that comes before the login. */
export function Door({
  title,
  onSubmit,
  children,
}: {
  title: string;
  onSubmit: () => void;
  children: ReactNode;
}): ReactNode {
  useDocumentTitle(`${title} – Zashiki`);
  return (
    <Center component="main" className="door" p="md">
      <Paper w={420} p="xl" shadow="xl" radius="lg">
        <form
          onSubmit={(event) => {
            event.preventDefault();
            onSubmit();
          }}
        >
          <Stack>
            <Group justify="space-between">
              <Brand />
              <LanguageButton />
            </Group>
            <Title order={1}>{title}</Title>
            {children}
          </Stack>
        </form>
      </Paper>
    </Center>
  );
}
