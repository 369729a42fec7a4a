import { test } from 'vitest';
import { checkScreen, UI_PASSWORD, useBrowser } from '../support/browser.js';
import { useOffice } from '../support/office.js';

const office = useOffice();
const ui = useBrowser(() => office.host);

test('a link leads through the login to its screen', async () => {
  await checkScreen(await ui.visit(), 'login');
  await office.host.api('POST', 'site', { users: [{ name: 'admin', role: 'admin', password: UI_PASSWORD }] });
  await checkScreen(await ui.logIn('admin', '/password'), 'password');
});
