const ALL = 'terminal operator admin';
const STAFF = 'operator admin';

const each = (roles: string, ...routes: string[]) => Object.fromEntries(routes.map((route) => [route, roles]));

export default {
  ...each(ALL, 'GET search/entries', 'GET choices', 'POST entries/{id}/dismiss'),
  ...each(ALL, 'GET entries/{id}/overview', 'GET entries/{id}/records', 'GET entries/{id}/pages'),
  ...each(STAFF, 'GET dashboard', 'GET queues', 'GET queues/requests', 'GET search/requests'),
  ...each(STAFF, 'POST entries/{id}/attributes'),
  ...each('terminal', 'GET me/desk', 'GET me/upload-form', 'GET me/menu', 'GET me/printers', 'GET me/requests'),
  ...each('terminal', 'POST me/print'),
  ...each(
    'terminal',
    ...['confirm', 'test-print', 'resume', 'resolve', 'cancel'].map((name) => `POST me/requests/{id}/${name}`),
  ),
};
