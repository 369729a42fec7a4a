#!/usr/bin/env node
import { main } from '../main.js';

void main(['fget', ...process.argv.slice(2)]);
