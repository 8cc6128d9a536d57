import Control.Applicative (optional)
import Control.Monad
import Data.Char (toLower)
import Data.List (sort)
import Demo (withTree)
import System.Directory (listDirectory)
import System.FilePath
import qualified System.Posix as Posix

data Info = Info { path :: FilePath, status :: Maybe Posix.FileStatus }

getInfo :: FilePath -> IO Info
getInfo entry =
  Info entry <$> optional (Posix.getSymbolicLinkStatus entry)

isDirectory :: Info -> Bool
isDirectory = any Posix.isDirectory . status

contents :: FilePath -> IO [Info]
contents directory = do
  names <- listDirectory directory
  mapM (getInfo . (directory </>)) (sort names)

data Step s = Done s | Skip s | Continue s

type Visitor s = s -> Info -> Step s

foldTree :: Visitor s -> s -> FilePath -> IO s
foldTree step seed root = state <$> fold step seed root
  where
    state (Done s) = s
    state (Skip s) = s
    state (Continue s) = s

fold :: Visitor s -> s -> FilePath -> IO (Step s)
fold step seed directory =
  foldM visit (Continue seed) =<< contents directory
  where
    visit (Continue s) info = case step s info of
      Continue next | isDirectory info -> fold step next (path info)
      Skip next -> pure (Continue next)
      other -> pure other
    visit done _ = pure done

atMostThreePictures :: Visitor [FilePath]
atMostThreePictures found info
  | isDirectory info = (if name == ".svn" then Skip else Continue) found
  | extension `notElem` [".jpg", ".png"] = Continue found
  | length found == 2 = Done (found ++ [path info])
  | otherwise = Continue (found ++ [path info])
  where
    name = takeFileName (path info)
    extension = map toLower (takeExtension name)

countDirectories :: Visitor Int
countDirectories count info =
  Continue (count + fromEnum (isDirectory info))

traverseDirs :: ([Info] -> [Info]) -> FilePath -> IO [Info]
traverseDirs order root = do
  infos <- (:) <$> getInfo root <*> contents root
  fmap concat . forM (order infos) $ \info ->
    if isDirectory info && path info /= root
      then traverseDirs order (path info)
      else pure [info]

report :: FilePath -> IO ()
report root = do
  pictures <- foldTree atMostThreePictures [] root
  putStrLn ("pictures: " ++ unwords pictures)
  directories <- foldTree countDirectories 0 root
  putStrLn ("directories: " ++ show directories)
  mapM_ (putStrLn . describe) =<< traverseDirs reverse root

demo :: IO ()
demo = withTree album (report "album")

-- Set-up
describe :: Info -> String
describe info
  | isDirectory info = path info ++ "/"
  | otherwise = path info ++ " " ++ maybe "?" (show . Posix.fileSize) (status info)

album :: [(FilePath, String)]
album =
  [ ("album/.svn/old.jpg", ""), ("album/a.JPG", "1"), ("album/notes", "22")
  , ("album/trip/b.png", "333"), ("album/trip/c.jpg", ""), ("album/trip/d.jpg", "") ]

main :: IO ()
main = demo
