import lclust


def test_workers_need_no_file_of_examples(dask, planted, tmp_path):
    file = tmp_path / "examples.txt"
    file.write_text(" ".join(map(str, range(1, 51))))
    seeds = [100, {200: 0.9, 201: 0.1}]
    expected = [lclust.cluster(planted, item, like=file, max_size=45).nodes for item in seeds]
    results = lclust.cluster_many(planted, seeds, like=file, max_size=45, scheduler=dask.address)
    file.unlink()
    assert [result.nodes for result in results] == expected


def test_communities_are_the_same_on_dask(dask, planted):
    remote = lclust.communities(planted, scheduler=dask.address)
    assert len(remote.communities) == 20
    assert lclust.to_record(remote) == lclust.to_record(lclust.communities(planted, jobs=1))
