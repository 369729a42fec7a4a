import { ActionIcon, Menu } from '@mantine/core';
import { Ellipsis } from 'lucide-react';
import type { ReactNode } from 'react';

export interface MenuItem {
  label: string;
  run: () => void;
  destructive?: boolean;
}

/** Nothing is drawn when no item applies. */
export function MoreMenu({
  label,
  compact,
  items,
}: {
  label: string;
  compact?: boolean;
  items: (MenuItem | false)[];
}): ReactNode {
  const offered = items.filter((item) => item !== false);
  if (offered.length === 0) return null;
  return (
    <Menu position="bottom-end" withInitialFocusPlaceholder={false}>
      <Menu.Target>
        <ActionIcon variant="default" size={compact ? 26 : 36} aria-label={label}>
          <Ellipsis size={16} />
        </ActionIcon>
      </Menu.Target>
      <Menu.Dropdown>
        {offered.map((item) => (
          <Menu.Item key={item.label} color={item.destructive ? 'red' : undefined} onClick={item.run}>
            {item.label}
          </Menu.Item>
        ))}
      </Menu.Dropdown>
    </Menu>
  );
}
