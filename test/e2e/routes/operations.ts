export default { 'GET /metrics': 'operator admin' };
