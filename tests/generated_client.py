"""Works through one order with a client that was generated from openapi.json into the package `made`."""

import sys
from importlib import import_module
from typing import Any


def main(url: str, token: str) -> None:
    client = import_module("made").AuthenticatedClient(base_url=url, token=token)
    models = import_module("made.models")

    def call(operation: str, *path: Any, **more: Any) -> Any:
        response = import_module(f"made.api.{operation}").sync_detailed(*path, client=client, **more)
        if response.status_code != 200:
            sys.exit(f"{operation}: {response.status_code} {response.content!r}")
        return response.parsed

    order = call("orders.list_orders").orders[0]
    print(order.id, order.delivery.by)
    call("daemon.status")
    call("files.list_files")
    call("changes.amend", order.seq, body=models.Amendment.from_dict({"data": {"notes": ["Ring"]}}))
    call("work.operate", order.seq, models.Operation.HOLD, body=None)
    call("many.operate_many", models.Operation.RESUME, body=models.ManyOrders(seqs=[order.seq]))
    claim = call("work.claim", body=models.ClaimRequest(lease="1m"))
    call("work.answer", claim.token, models.AnswerKind.DONE, body=models.Details())
    call("orders.show_order", order.seq)


if __name__ == "__main__":
    main(*sys.argv[1:])
