"""WEBHOOK_SECRET=whsec_... python3 receiver.py   (Python 3.9 or later, standard library only)"""

import base64
import hmac
import json
import os
import sqlite3
import time
from http.server import BaseHTTPRequestHandler, HTTPServer

KEY = base64.b64decode(os.environ["WEBHOOK_SECRET"].removeprefix("whsec_"))
TOLERANCE_SECONDS = 300
MAX_BODY_BYTES = 128 * 1024 * 1024

database = sqlite3.connect(os.environ.get("DATABASE", "events.db"))
database.execute("CREATE TABLE IF NOT EXISTS handled (id TEXT PRIMARY KEY)")


def is_authentic(body: bytes, headers) -> bool:
    timestamp = headers.get("webhook-timestamp", "")
    if not timestamp.isdecimal() or abs(time.time() - float(timestamp)) > TOLERANCE_SECONDS:
        return False
    signed = f"{headers.get('webhook-id', '')}.{timestamp}.".encode() + body
    expected = b"v1," + base64.b64encode(hmac.digest(KEY, signed, "sha256"))
    # There is one signature for each of the endpoint's secrets.
    return any(hmac.compare_digest(expected, each) for each in headers.get("webhook-signature", "").encode().split())


def handle(event: dict) -> None:
    data = event["data"]
    if event["type"] == "domain.transfer.requested":
        for each in data["objects"]:
            if each["type"] == "domain":
                print(f"{data['transfer'].get('requestedBy')} asks for {each['id']}", flush=True)
    else:
        print(f"{event['type']}: {data['message'].get('text', '')}", flush=True)


class Receiver(BaseHTTPRequestHandler):
    timeout = 30

    def do_POST(self) -> None:
        length = self.headers.get("content-length", "")
        if not length.isdecimal() or int(length) > MAX_BODY_BYTES:
            return self.send_error(413)
        body = self.rfile.read(int(length))
        if not is_authentic(body, self.headers):
            return self.send_error(401)
        event = json.loads(body)
        # The id is stored in the same transaction as the work, so an event that fails is handled when it comes again.
        with database:
            if database.execute("INSERT OR IGNORE INTO handled VALUES (?)", (event["id"],)).rowcount:
                handle(event)
        self.send_response(204)
        self.end_headers()


server = HTTPServer(("127.0.0.1", int(os.environ.get("PORT", "8080"))), Receiver)
print(f"Listening on http://127.0.0.1:{server.server_port}", flush=True)
server.serve_forever()
