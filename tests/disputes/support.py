from tests.support import ok

TERMS = {"procedure": "astm_d3244", "characteristic": "sulphur", "method": "ISO 8754:2003", "max": "0.50"}


def opened(recipient, supplier=None, **changes):
    """The path of a new dispute, which the supplier has accepted if there is one."""
    body = {"terms": TERMS, "role": "recipient", "counterparty": supplier and supplier.id} | changes
    path = f"/v1/disputes/{ok(recipient.post('/v1/disputes', json=body), 201)['id']}"
    if supplier:
        ok(supplier.post(f"{path}/accept"))
    return path


def submit(client, path, *values, **fields):
    return client.post(f"{path}/results", json={"values": values, **fields})


def at_the_referee(recipient, supplier):
    path = opened(recipient, supplier)
    for ours, theirs in (("0.5611", "0.4711"), ("0.5622", "0.4822")):
        ok(submit(recipient, path, ours))
        ok(submit(supplier, path, theirs))
    return path


def joined(server, dispute):
    """The client of a guest that has used the invitation in this answer."""
    admission = ok(
        server.client().post("/v1/invitations/redeem", json={"token": dispute["invitation"]["token"]})
    )
    guest = server.client(admission["key"])
    guest.id, guest.key = admission["organisation"], admission["key"]
    return guest


def invited(recipient, **changes):
    """The answer that opens a dispute with an invited supplier, and its path."""
    body = {"terms": TERMS, "role": "recipient", "invite": {"name": "Guest Bunkers"}} | changes
    dispute = ok(recipient.post("/v1/disputes", json=body), 201)
    return dispute, f"/v1/disputes/{dispute['id']}"
