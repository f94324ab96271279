from dogbone.analyses.models import Run


def now_is(run, **fields):
    Run.objects.filter(pk=run.pk).update(**fields)
    run.refresh_from_db()
    return run


def another(run, **fields):
    """A copy of a run, in a row of its own."""
    copy = Run.objects.get(pk=run.pk)
    copy.pk = None
    for name, value in fields.items():
        setattr(copy, name, value)
    return Run.objects.bulk_create([copy])[0]
