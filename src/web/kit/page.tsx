import { Anchor, Group, Paper, Stack, Text, ThemeIcon, Title } from '@mantine/core';
import { useDocumentTitle } from '@mantine/hooks';
import { ChevronLeft, Inbox, type LucideIcon } from 'lucide-react';
import type { ReactNode } from 'react';
import { Link } from 'wouter';

interface PageProps {
  title: string;
  description?: ReactNode;
  actions?: ReactNode;
  back?: { href: string; label: string };
  children?: ReactNode;
}

export function Page({ title, description, actions, back, children }: PageProps): ReactNode {
  useDocumentTitle(`${title} – Zashiki`);
  return (
    <Stack gap="md">
      <Group justify="space-between" align="flex-end">
        <Stack gap={2} flex="1 1 20rem" miw={0}>
          {back && (
            <Anchor component={Link} href={back.href} size="sm" className="back-link">
              <ChevronLeft size={14} />
              {back.label}
            </Anchor>
          )}
          <Title order={1}>{title}</Title>
          {description && (
            <Text c="dimmed" size="sm" component="div">
              {description}
            </Text>
          )}
        </Stack>
        {actions && <Group gap="xs">{actions}</Group>}
      </Group>
      {children}
    </Stack>
  );
}

export function Panel({
  title,
  actions,
  children,
}: {
  title?: string;
  actions?: ReactNode;
  children: ReactNode;
}): ReactNode {
  return (
    <Paper withBorder p="md" component="section" aria-label={title}>
      {(title ?? actions) && (
        <Group justify="space-between" mb="sm">
          {title && <Title order={2}>{title}</Title>}
          {actions}
        </Group>
      )}
      {children}
    </Paper>
  );
}

interface EmptyProps {
  title: string;
  /** What would make something appear here. */
  hint?: ReactNode;
  icon?: LucideIcon;
  action?: ReactNode;
}

export function Empty({ title, hint, icon: Icon = Inbox, action }: EmptyProps): ReactNode {
  return (
    <Stack align="center" gap={6} py={40} px="md" ta="center">
      <ThemeIcon size={44} radius="xl" variant="light" color="gray">
        <Icon size={22} />
      </ThemeIcon>
      <Text fw={600}>{title}</Text>
      {hint && (
        <Text c="dimmed" size="sm" maw={560}>
          {hint}
        </Text>
      )}
      {action}
    </Stack>
  );
}
